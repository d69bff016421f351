;;; Maps in expressions, patterns and guards.
(defmodule map-forms (export (main 0) (id 1)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun id (x) x)

(defun kind
  (((map 'type 'circle 'r r)) (* r r))
  (((map 'inner (map 1 x) "key" x)) 'twice)
  ((m) (when (== (map-size m) 0)) 'empty)
  ((m) (when (> (map-get m 'n) 1)) 'many)
  (((map)) 'map)
  ((_) 'other))

(defun frequencies (items)
  (lists:foldl (lambda (x seen) (maps:update_with x (lambda (n) (+ n 1)) 1 seen)) #m() items))

(defun main ()
  (let ((m (id #m(a 1 b 2))))
    (each (map 'k 1 'k 2) (map 1 'int 1.0 'float "s" 'list #(t) 'tuple 'a 'atom #"b" 'binary)
          (map-set m 'c 3 'a 0) (map-update m 'a 5) (map-update m 'z 5) (map-remove m 'a 'z) (map-get m 'z) (map-get (id 1) 'z)
          (mref m 'a) (mset m 'z 0) (mupd m 'b 0) (mrem m 'b) (msiz m) (map-set (id 'x) 1 2) (map-size (id ()))
          (lists:map #'kind/1 (list #m(type circle r 2) #m(inner #m(1 x) "key" x) #m() #m(n 2) m 3))
          (let ((`#m(a ,x) m)) `#m(x ,x))
          (list (== #m(a 1) (id #m(a 1.0))) (=:= #m(a 1) (id #m(a 1.0))) (== #m(1 a) (id #m(1.0 a))) (< #m(z 1) m) (< m #m(a 1 c 0)))
          (frequencies "mississippi")
          (maps:fold (lambda (k v acc) (cons (tuple v k) acc)) () m)
          (maps:filter (lambda (_ v) (> v 1)) m) (maps:merge m #m(b 0 c 0)) (maps:take 'a m) (maps:with '(a z) m)
          (maps:next (element 3 (maps:next (element 3 (maps:next (maps:iterator m))))))
          (maps:from_list (lc ((<- n (lists:seq 1 20))) (tuple n (lists:duplicate (rem n 4) 'item)))))))
