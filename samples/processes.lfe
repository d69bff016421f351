;; Time travel through processes: go back to before a message was sent.
(defmodule processes (export (main 0) (till 1)))

(defmacro ask (pid request)
  `(progn
     (! ,pid (tuple (self) ,request))
     (receive ((tuple 'answer answer) answer))))

(defun till (total)
  (receive
    ((tuple from (tuple 'add price))
     (! from (tuple 'answer 'ok))
     (till (+ total price)))
    ((tuple from 'total)
     (! from (tuple 'answer total)))))

;; Try :break till if (> total 5) and then c.
(defun main ()
  (let ((pid (spawn (MODULE) 'till '(0))))
    (lc ((<- price '(3 4 5)))
      (ask pid (tuple 'add price)))
    (io:format "total: ~p~n" (list (ask pid 'total)))))
