;;; The functions of `timer` that call a function or act later.
(defmodule timer
  (export (apply_after 4) (apply_interval 4) (cancel 1) (exit_after 2) (exit_after 3) (kill_after 1) (kill_after 2)
          (send_after 2) (send_after 3) (send_interval 2) (send_interval 3) (start 0) (tc 1) (tc 2) (tc 3)))

(defun start ()
  "`ok`; timers need no server."
  'ok)

(defun tc (f)
  "`#(microseconds value)` for a call, on the virtual clock."
  (let* ((before (erlang:monotonic_time 'microsecond))
         (value (funcall f)))
    (tuple (- (erlang:monotonic_time 'microsecond) before) value)))

(defun tc (f arguments)
  "The same, with arguments."
  (tc (lambda () (apply f arguments))))

(defun tc (module name arguments)
  "The same, for a module's function."
  (tc (lambda () (apply module name arguments))))

(defun send_after (time message)
  "Sends this process a message later, and gives `#(ok timer)`."
  (send_after time (self) message))

(defun send_after
  "The same, to any process."
  ((time to message) (when (is_integer time) (>= time 0))
   (tuple 'ok (tuple 'send_local (erlang:send_after time to message))))
  ((_ _ _) #(error badarg)))

(defun send_interval (time message)
  "Sends this process a message again and again."
  (send_interval time (self) message))

(defun send_interval (time to message)
  "The same, to any process, for as long as it lives."
  (later 'interval time to (lambda () (! to message))))

(defun apply_after (time module name arguments)
  "Calls a function later, in a new process."
  (later 'once time (self) (lambda () (spawn module name arguments))))

(defun apply_interval (time module name arguments)
  "The same again and again, for as long as this process lives."
  (later 'interval time (self) (lambda () (spawn module name arguments))))

(defun exit_after (time reason)
  "Sends this process an exit signal later."
  (exit_after time (self) reason))

(defun exit_after (time to reason)
  "The same, to any process."
  (later 'once time to (lambda () (catch (exit (if (is_atom to) (whereis to) to) reason)))))

(defun kill_after (time)
  "Kills this process later."
  (exit_after time (self) 'kill))

(defun kill_after (time to)
  "Kills a process later."
  (exit_after time to 'kill))

(defun cancel
  "Stops a timer."
  (((tuple 'send_local timer)) (erlang:cancel_timer timer) #(ok cancel))
  (((tuple _ keeper)) (when (is_pid keeper)) (exit keeper 'kill) #(ok cancel))
  ((_) #(error badarg)))

;; Such a timer is a process of its own.
(defun later
  (('once time _ act) (when (is_integer time) (>= time 0))
   (tuple 'ok (tuple 'once (spawn (lambda () (timer:sleep time) (funcall act))))))
  (('interval time owner act) (when (is_integer time) (>= time 0))
   (tuple 'ok (tuple 'interval (spawn (lambda () (monitor 'process owner) (repeat time act))))))
  ((_ _ _ _) #(error badarg)))

(defun repeat (time act)
  (receive
    ((tuple 'DOWN _ _ _ _) 'ok)
    (after time (funcall act) (repeat time act))))
