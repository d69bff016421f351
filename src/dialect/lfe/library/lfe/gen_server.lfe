;;; The generic server.
(defmodule gen_server
  (export (call 2) (call 3) (cast 2) (enter_loop 3) (reply 2) (start 3) (start 4) (start_link 3) (start_link 4)
          (stop 1) (stop 3)))

(defun start (module argument options)
  "Starts a server, and waits for its `init`."
  (start 'undefined module argument options))

(defun start (name module argument options)
  "The same, under `#(local name)`, `#(global name)` or `#(via module name)`."
  (gen:start 'start name options (lambda (parent) (init parent module argument))))

(defun start_link (module argument options)
  "`start` with a link."
  (start_link 'undefined module argument options))

(defun start_link (name module argument options)
  "The same, under a name."
  (gen:start 'start_link name options (lambda (parent) (init parent module argument))))

(defun enter_loop (module _options state)
  "Makes a server of a process that `proc_lib` started."
  (loop (car (get '$ancestors)) module state 'infinity))

(defun call (server request)
  "What `handle_call` replies, within five seconds."
  (gen:call server '$gen_call request 5000 (tuple 'gen_server 'call (list server request))))

(defun call (server request time)
  "The same, with a time-out."
  (gen:call server '$gen_call request time (tuple 'gen_server 'call (list server request time))))

(defun cast (server request)
  "Hands a request to `handle_cast`, and does not wait."
  (gen:cast server (tuple '$gen_cast request)))

(defun reply (from reply)
  "Answers a call that `handle_call` left open."
  (gen:reply from reply))

(defun stop (server)
  "Has a server end normally, and waits until it has."
  (gen:stop server 'normal 'infinity))

(defun stop (server reason time)
  "The same, with a reason and a time-out."
  (gen:stop server reason time))

(defun init (parent module argument)
  (case (gen:guarded module 'init (list argument))
    (`#(ok #(ok ,state)) (proc_lib:init_ack (tuple 'ok (self))) (loop parent module state 'infinity))
    (`#(ok #(ok ,state ,next)) (proc_lib:init_ack (tuple 'ok (self))) (loop parent module state next))
    (`#(ok ignore) (proc_lib:init_ack 'ignore))
    (`#(ok #(stop ,reason)) (refuse reason))
    (`#(ok ,other) (refuse (tuple 'bad_return_value other)))
    (`#(crash ,reason) (refuse reason))))

(defun refuse (reason)
  (proc_lib:init_ack (tuple 'error reason))
  (exit reason))

(defun loop
  ((parent module state (tuple 'continue step)) (notify parent module state 'handle_continue step))
  ((parent module state 'hibernate) (loop parent module state 'infinity))
  ((parent module state time)
   (case (receive (message message) (after time 'timeout))
     (`#($gen_call ,from ,request) (answer parent module state from request))
     (`#($gen_cast ,request) (notify parent module state 'handle_cast request))
     (`#(system ,_ #(terminate ,reason)) (finish module reason state))
     (`#(system ,from ,request) (loop parent module (gen:system from request state) time))
     (`#(EXIT ,from ,reason) (when (=:= from parent)) (finish module reason state))
     (message (if (erlang:function_exported module 'handle_info 2)
                (notify parent module state 'handle_info message)
                (loop parent module state 'infinity))))))

(defun answer (parent module state from request)
  (case (gen:guarded module 'handle_call (list request from state))
    (`#(ok #(reply ,reply ,new)) (gen:reply from reply) (loop parent module new 'infinity))
    (`#(ok #(reply ,reply ,new ,next)) (gen:reply from reply) (loop parent module new next))
    (`#(ok #(stop ,reason ,reply ,new)) (gen:finish module reason (list new) (lambda () (gen:reply from reply))))
    (outcome (go-on parent module state outcome))))

(defun notify (parent module state callback message)
  (go-on parent module state (gen:guarded module callback (list message state))))

(defun go-on (parent module state outcome)
  (case outcome
    (`#(ok #(noreply ,new)) (loop parent module new 'infinity))
    (`#(ok #(noreply ,new ,next)) (loop parent module new next))
    (`#(ok #(stop ,reason ,new)) (finish module reason new))
    (`#(ok ,other) (finish module (tuple 'bad_return_value other) state))
    (`#(crash ,reason) (finish module reason state))))

(defun finish (module reason state)
  (gen:finish module reason (list state) (lambda () 'ok)))
