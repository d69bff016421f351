;;; Links, exit signals and trapping them.
(defmodule links (export (main 0)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun idle () (receive ('stop 'ok)))

(defun reason-of (pid)
  (receive ((tuple 'EXIT from reason) (when (=:= from pid)) reason) (after 100 'alive)))

(defun chain
  ((0) (exit 'bottom))
  ((n) (spawn_link (lambda () (chain (- n 1)))) (idle)))

(defun signalled (body reason)
  (let* ((me (self))
         (pid (spawn_link (lambda () (funcall body (lambda () (! me 'ready)))))))
    (receive ('ready (exit pid reason)))
    (reason-of pid)))

(defun plain (ready) (funcall ready) (idle))
(defun trapping (ready)
  (process_flag 'trap_exit 'true)
  (funcall ready)
  (receive ((tuple 'EXIT _ why) (exit (tuple 'saw why)))))

(defun main ()
  (logger:remove_handler 'default)
  (each (process_flag 'trap_exit 'true)
        (process_flag 'trap_exit 'true)
        (reason-of (spawn_link (lambda () 'done)))
        (reason-of (spawn_link (lambda () (exit #(custom 1)))))
        (element 1 (reason-of (spawn_link (lambda () (error 'oops)))))
        (element 1 (reason-of (spawn_link (lambda () (throw 'ball)))))
        (element 1 (reason-of (spawn_link 'no-such-module 'f ())))
        (reason-of (spawn_link (lambda () (chain 5))))
        (signalled #'plain/1 'normal)
        (signalled #'plain/1 'boom)
        (signalled #'plain/1 'kill)
        (signalled #'trapping/1 'normal)
        (signalled #'trapping/1 'kill)
        (signalled (lambda (ready) (try (plain ready) (catch (_ (exit 'caught))) (after (io:format "never~n")))) 'boom)
        (reason-of (spawn_link (lambda () (exit 'kill))))
        (reason-of (spawn_link (lambda () (exit (self) 'normal) (exit 'survived))))
        (let ((pid (spawn_link #'idle/0))) (unlink pid) (exit pid 'boom) (list (reason-of pid) (is_process_alive pid)))
        (let ((pid (spawn (lambda () 'ok)))) (timer:sleep 10) (link pid) (reason-of pid))
        (spawn (car (list 'not-a-function)))))
