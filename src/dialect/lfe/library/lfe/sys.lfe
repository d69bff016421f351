;;; Looking into a server.
(defmodule sys
  (export (get_state 1) (replace_state 2) (resume 1) (suspend 1)))

(defun get_state (server)
  "A server's state."
  (state-in (gen:call server 'system 'get_state 5000 (tuple 'sys 'get_state (list server)))))

(defun replace_state (server f)
  "Changes a server's state with a function, and gives the new one."
  (state-in (gen:call server 'system (tuple 'replace_state f) 5000 (tuple 'sys 'replace_state (list server f)))))

(defun suspend (server)
  "Has a server answer nothing but the requests of `sys`."
  (gen:call server 'system 'suspend 5000 (tuple 'sys 'suspend (list server))))

(defun resume (server)
  "Has it go on."
  (gen:call server 'system 'resume 5000 (tuple 'sys 'resume (list server))))

(defun state-in (reply)
  (case (tuple (< ($system:release) 26) reply)
    (`#(false #(ok ,state)) state)
    (`#(false #(error ,reason)) (error reason))
    (_ reply)))
