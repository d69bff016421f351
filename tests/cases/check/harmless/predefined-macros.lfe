(defrecord point x y)
(defun f (v rec val x)
  (list (prog1 (next-id) v) (do ((i 0 (+ i 1))) ((> i v) i)) (set-point-x (fetch) val)
        (update-point-y rec (next-id)) (is-point (fetch)) (make-point x x y (next-id))))
