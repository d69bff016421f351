;;; Starting a process and waiting until it says that it is ready.
(defmodule proc_lib
  (export (init_ack 1) (init_ack 2) (spawn 1) (spawn 3) (spawn_link 1) (spawn_link 3) (start 3) (start 4)
          (start_link 3) (start_link 4)))

(defun spawn (f)
  "Starts a process that knows its ancestors."
  (erlang:spawn (descendant f)))

(defun spawn (module name arguments)
  "The same, for a module's function."
  (spawn (lambda () (apply module name arguments))))

(defun spawn_link (f)
  "`spawn` with a link."
  (erlang:spawn_link (descendant f)))

(defun spawn_link (module name arguments)
  "The same, for a module's function."
  (spawn_link (lambda () (apply module name arguments))))

(defun descendant (f)
  (let ((ancestors (cons (self) (case (get '$ancestors) ('undefined ()) (known known)))))
    (lambda () (put '$ancestors ancestors) (funcall f))))

(defun start (module name arguments)
  "Starts a process, and gives what it passes to `init_ack`."
  (start module name arguments 'infinity))

(defun start (module name arguments time)
  "The same, with a time-out."
  (await (spawn module name arguments) time))

(defun start_link (module name arguments)
  "`start` with a link."
  (start_link module name arguments 'infinity))

(defun start_link (module name arguments time)
  "The same, with a time-out."
  (await (spawn_link module name arguments) time))

(defun await (child time)
  (let* ((watch (monitor 'process child))
         (answer (receive
                   ((tuple 'ack from answer) (when (=:= from child)) answer)
                   ((tuple 'EXIT from reason) (when (=:= from child)) (tuple 'error reason))
                   ((tuple 'DOWN ref _ _ reason) (when (=:= ref watch)) (tuple 'error reason))
                   (after time (unlink child) (exit child 'kill) #(error timeout)))))
    (demonitor watch '(flush))
    answer))

(defun init_ack (answer)
  "Lets the process that started this one go on."
  (init_ack (car (get '$ancestors)) answer))

(defun init_ack (parent answer)
  "The same, given that process."
  (! parent (tuple 'ack (self) answer))
  'ok)
