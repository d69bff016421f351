;;; Time-outs, timers and the clock.
(defmodule timers (export (main 0) (tell 2)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun tell (pid message) (! pid message))

(defun take
  ((0) ())
  ((n) (receive (message (cons message (take (- n 1)))) (after 200 '(silence)))))

(defun spin () (spin))

(defun main ()
  (let ((me (self)))
    (each (progn (lc ((<- n '(90 30 60))) (spawn (lambda () (timer:sleep n) (! me n)))) (take 3))
          (progn (erlang:send_after 60 me 'late) (erlang:send_after 20 me 'early) (take 2))
          (let ((timer (erlang:send_after 100 me 'never)))
            (list (is_integer (erlang:cancel_timer timer)) (erlang:cancel_timer timer) (erlang:read_timer timer) (take 1)))
          (let ((timer (erlang:start_timer 5 me 'ring))) (=:= (take 1) (list (tuple 'timeout timer 'ring))))
          (let (((tuple 'ok timer) (timer:send_interval 40 'tick))) (list (take 3) (timer:cancel timer) (take 1)))
          (progn (timer:apply_after 10 (MODULE) 'tell (list me 'applied)) (timer:send_after 60 'sent) (take 2))
          (let (((tuple pid _) (spawn_monitor #'spin/0))) (timer:kill_after 1 pid) (element 5 (car (take 1))))
          (let (((tuple time value) (timer:tc (lambda () (timer:sleep 20) 'slept)))) (list (>= time 20000) value))
          (element 2 (timer:tc 'lists 'sum '((1 2))))
          (let ((before (erlang:monotonic_time)))
            (timer:sleep 15)
            (>= (erlang:convert_time_unit (- (erlang:monotonic_time) before) 'native 'millisecond) 15))
          (list (erlang:convert_time_unit 1999 'millisecond 'second) (erlang:convert_time_unit -1 1000 'second))
          (let ((before (os:timestamp))) (timer:sleep 5) (>= (timer:now_diff (os:timestamp) before) 5000))
          (progn (statistics 'wall_clock) (timer:sleep 12) (>= (element 2 (statistics 'wall_clock)) 10))
          (> (erlang:system_time 'second) 1700000000)
          (calendar:valid_date (element 1 (calendar:local_time)))
          (< (erlang:unique_integer '(monotonic)) (erlang:unique_integer '(monotonic)))
          (erlang:send_after -1 me 'x)
          (timer:sleep 'long))))
