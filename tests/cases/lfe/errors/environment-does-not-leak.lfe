(defmodule m (export (main 0)))
(defmacro add () (lfe_env:add_mbinding 'added '(lambda (args env) 1) $ENV) 1)
(defun main () (add) (added))
