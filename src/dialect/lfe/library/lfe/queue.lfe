;;; Double-ended queues, as `#(back front)` with the back in reverse.
;;; Each function for the rear is its twin for the front, on the reversed queue.
(defmodule queue
  (export (all 2) (any 2) (cons 2) (daeh 1) (delete 2) (delete_r 2) (delete_with 2) (delete_with_r 2) (drop 1)
          (drop_r 1) (filter 2) (filtermap 2) (fold 3) (from_list 1) (get 1) (get_r 1) (head 1) (in 2) (in_r 2)
          (init 1) (is_empty 1) (is_queue 1) (join 2) (last 1) (len 1) (liat 1) (member 2) (new 0) (out 1)
          (out_r 1) (peek 1) (peek_r 1) (reverse 1) (snoc 2) (split 2) (tail 1) (to_list 1)))

(defun new () "An empty queue." #(() ()))

(defun is_queue
  "Whether it is a queue."
  (((tuple back front)) (andalso (is_list back) (is_list front)))
  ((_) 'false))

(defun checked (q)
  (if (is_queue q) q (error 'badarg)))

(defun reverse (q)
  "The items in reverse."
  (let (((tuple back front) (checked q)))
    (tuple front back)))

(defun from_list (items)
  "A queue of a list's items."
  (let (((tuple front back) (lists:split (div (length items) 2) items)))
    (tuple (lists:reverse back) front)))

(defun to_list (q)
  "The items, from the front."
  (let (((tuple back front) (checked q)))
    (++ front (lists:reverse back))))

(defun is_empty (q) "Whether there is no item." (=:= (checked q) (new)))

(defun len (q) "How many items there are." (length (to_list q)))


(defun member (x q)
  "Whether an item is there."
  (let (((tuple back front) (checked q)))
    (orelse (lists:member x front) (lists:member x back))))

(defun in (x q)
  "Adds an item at the rear."
  (case (checked q)
    ((tuple (list only) ()) (tuple (list x) (list only)))
    ((tuple back front) (tuple (cons x back) front))))

(defun out (q)
  "`#(value item)` from the front, or `empty`, and the rest."
  (case (checked q)
    ((tuple () ()) (tuple 'empty q))
    ((tuple (list x) ()) (tuple (tuple 'value x) (new)))
    ((tuple (cons newest older) ())
     (let (((cons x front) (lists:reverse older)))
       (tuple (tuple 'value x) (tuple (list newest) front))))
    ((tuple back (list x)) (tuple (tuple 'value x) (reverse (from_list back))))
    ((tuple back (cons x front)) (tuple (tuple 'value x) (tuple back front)))))

(defun peek (q)
  "`#(value item)` for the front, or `empty`."
  (case (checked q)
    ((tuple _ (cons x _)) (tuple 'value x))
    (_ (element 1 (out q)))))

(defun get (q)
  "The item at the front."
  (case (peek q)
    ((tuple 'value x) x)
    ('empty (error 'empty))))

(defun drop (q)
  "The queue without its front."
  (if (is_empty q) (error 'empty) (element 2 (out q))))

(defun in_r (x q) "Adds an item at the front." (reverse (in x (reverse q))))

(defun out_r (q)
  "`#(value item)` from the rear, or `empty`, and the rest."
  (let (((tuple found rest) (out (reverse q))))
    (tuple found (reverse rest))))

(defun peek_r (q) "`#(value item)` for the rear, or `empty`." (peek (reverse q)))

(defun get_r (q) "The item at the rear." (queue:get (reverse q)))

(defun drop_r (q) "The queue without its rear." (reverse (drop (reverse q))))

(defun join (first second)
  "One queue followed by another."
  (cond ((is_empty second) (checked first))
        ('true (tuple (element 1 second) (++ (to_list first) (element 2 second))))))

(defun split (count q)
  "The first items and the rest, as queues."
  (let (((tuple front back) (lists:split count (to_list q))))
    (tuple (from_list front) (from_list back))))

(defun fold (f acc q) "Folds from the front." (lists:foldl f acc (to_list q)))

(defun all (test q) "Whether every item passes a test." (lists:all test (to_list q)))

(defun any (test q) "Whether some item passes a test." (lists:any test (to_list q)))

(defun filter (f q)
  "Keeps, drops or replaces each item, for `true`, `false` or a list."
  (from_list (lists:flatmap (lambda (x) (case (funcall f x) ('true (list x)) ('false ()) (new new))) (to_list q))))

(defun filtermap (f q)
  "Keeps, drops or replaces each item, for `true`, `false` or `#(true new)`."
  (from_list (lists:filtermap f (to_list q))))

(defun delete (x q) "Removes the first such item." (from_list (lists:delete x (to_list q))))

(defun delete_r (x q) "Removes the last such item." (reverse (delete x (reverse q))))

(defun delete_with (test q)
  "Removes the first item that passes a test."
  (case (lists:search test (to_list q))
    ((tuple 'value x) (delete x q))
    ('false q)))

(defun delete_with_r (test q)
  "Removes the last item that passes a test."
  (reverse (delete_with test (reverse q))))

(defun cons (x q) "The same as `in_r`." (in_r x q))

(defun snoc (q x) "As `in`, with the queue first." (in x q))

(defun head (q) "The same as `get`." (queue:get q))

(defun tail (q) "The same as `drop`." (drop q))

(defun last (q) "The same as `get_r`." (get_r q))

(defun daeh (q) "The same as `get_r`." (get_r q))

(defun init (q) "The same as `drop_r`." (drop_r q))

(defun liat (q) "The same as `drop_r`." (drop_r q))
