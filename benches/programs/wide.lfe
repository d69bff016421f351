(defmodule wide (export all))
(defrecord account id owner (balance 0))
(defmacro pipe
  ((list x) x)
  ((list* x (cons f args) rest) `(pipe (,f ,x ,@args) ,@rest)))
(defmacro all-of
  ((list e) e)
  ((cons e es) `(if ,e (all-of ,@es) 'false)))
(defmacro ok (v) `(tuple 'ok ,v))
(eval-when-compile
  (defun entry (((list key value)) `(tuple ',key ,value))))
(defmacro props pairs `(list ,@(lists:map #'entry/1 pairs)))

(defun handle-COUNT
  (((ok a) amount) (when (is_integer amount))
   (let* ((balance (pipe (account-balance a) (+ amount) (max 0) (min COUNT)))
          (valid (all-of (> balance 0) (is-account a) (< amount COUNT))))
     (ok (props (id (account-id a)) (valid valid)
                (next (update-account a balance balance))))))
  ((other _) `#(error ,(cadr other) "unexpected")))
