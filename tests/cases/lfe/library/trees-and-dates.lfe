;;; Balanced trees, arrays and the calendar in small algorithms.
(defmodule trees-and-dates (export (main 0)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun distances (edges frontier known)
  (if (gb_sets:is_empty frontier)
    (gb_trees:to_list known)
    (let (((tuple (tuple cost node) rest) (gb_sets:take_smallest frontier)))
      (if (gb_trees:is_defined node known)
        (distances edges rest known)
        (distances edges
                   (gb_sets:union rest (gb_sets:from_list (lc ((<- (tuple from to n) edges) (== from node)) (tuple (+ cost n) to))))
                   (gb_trees:insert node cost known))))))

(defun primes (limit)
  (let ((marks (lists:foldl (lambda (n marks) (array:set n 'false marks))
                            (array:new (+ limit 1) #(default true))
                            (lc ((<- a (lists:seq 2 7)) (<- n (lists:seq (* a a) limit a))) n))))
    (lc ((<- (tuple n 'true) (array:to_orddict marks)) (> n 1)) n)))

(defun main ()
  (each (distances '(#(a b 7) #(a c 2) #(c b 3) #(b d 1) #(d a 1)) (gb_sets:singleton #(0 a)) (gb_trees:empty))
        (primes 60) (array:get 9 (array:new 3))
        (lc ((<- month (lists:seq 1 12)) (== 5 (calendar:day_of_the_week 2026 month 13))) month)
        (calendar:gregorian_seconds_to_datetime (+ 1000000000 (calendar:datetime_to_gregorian_seconds #(#(2011 4 25) #(0 0 0)))))
        (lists:mapfoldl (lambda (x sum) (tuple (+ x sum) (+ x sum))) 0 '(1 2 3))
        (lists:ukeymerge 1 '(#(1 a) #(3 a)) '(#(1 b) #(2 b))) (lists:sublist "abc" 4 1) (lists:sublist "abc" 9 1) (lists:seq 3 2) (lists:seq 3 1)
        (lists:split 4 '(1)) (lists:concat '(a 1 "b" 2.5))))
