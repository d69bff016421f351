;;; Messages are taken by pattern, in the order of arrival.
(defmodule selective-receive (export (main 0)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun drain ()
  (receive (message (cons message (drain))) (after 0 ())))

(defun important ()
  (receive
    ((tuple priority message) (when (> priority 10)) (cons message (important)))
    (after 0 (lc ((<- (tuple _ message) (drain))) message))))

(defun main ()
  (lc ((<- m '(#(15 high) #(7 low) #(1 lower) #(17 higher)))) (! (self) m))
  (each (important)
        (progn (! (self) 'a) (! (self) 'b) (! (self) 'c) (receive ('b (drain))))
        (receive ('never 'got) (after 10 'timeout))
        (receive (after 1))
        (receive (after (car (list 'soon)) 'x))
        (receive (after (- (length (drain)) 1) 'x))
        (let ((ref (make_ref)))
          (! (self) (tuple (make_ref) 'other))
          (! (self) (tuple ref 'mine))
          (receive ((tuple r value) (when (=:= r ref)) (list value (length (drain))))))
        (progn (! (self) #"ab") (! (self) #m(k 1))
               (list (receive ((map 'k v) v)) (receive ((binary x (_ binary)) x))))
        (progn (! (self) 1) (! (self) 2) (process_info (self) '(message_queue_len messages)))
        (drain)
        (! 'nobody 'hello)
        (! (tuple 'nobody (node)) 'hello)
        (erlang:send (self) 'x '(noconnect))
        (c:flush)))
