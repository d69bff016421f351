;; With only a .beam there is no telling what a call into the module defines or binds.
(defmodule main (export (home 1)))

(routes:defroute home (request) request)

(defun index () (routes:with-session session (home session)))
