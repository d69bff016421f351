;;; Looking into a server.
(defmodule sys
  (export (get_state 1) (replace_state 2)))

(defun get_state (server)
  "A server's state."
  (gen:call server 'system 'get_state 5000 (tuple 'sys 'get_state (list server))))

(defun replace_state (server f)
  "Changes a server's state with a function, and gives the new one."
  (gen:call server 'system (tuple 'replace_state f) 5000 (tuple 'sys 'replace_state (list server f))))
