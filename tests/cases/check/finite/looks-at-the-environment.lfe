(defmacro ensure ()
  (if (lfe_env:is_mbound 'ready $ENV) ''ok `(macrolet ((ready () 1)) (ensure))))
(defun f () (ensure))
