;;; Imports, aliases, and local functions that hide built-in ones.
(defmodule imports (export (main 0) (id 1))
  (import (from lists (map 2) (foldl 3)) (rename lists ((reverse 1) backwards)) (rename erlang ((phash2 1) hash)))
  (module-alias (proplists options)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun id (x) x)

(defun max (a b) (tuple 'own a b))
(defun size (_) 'own)
(defun total () 0)
(defun total (a) a)
(defun total (a b) "With a doc string." (+ a b))
(defun only-a-string () "the value")

(defun main ()
  (each (backwards '(1 2 3)) (foldl #'total/2 (total) '(1 2 3)) (hash 'a) (options:get_value 'k '(#(k 1)))
        (: lists append '((1) (2))) (max 1 2) (erlang:max 1 2) (lists:map #'size/1 '(#())) (only-a-string)
        (funcall #'erlang:+/2 1 2) (erlang:== 1 (id 1.0)) (call 'erlang (id '-) 3) (apply 'erlang '++ '((1) (2)))
        (erlang:function_exported (MODULE) 'id 1) (erlang:function_exported (MODULE) 'total 1)
        (erlang:fun_info #'total/2 'arity) (list (MODULE) (LINE) (FUNCTION_NAME) (FUNCTION_ARITY))
        (imports:module_info 'module) (lists:member #(id 1) (imports:module_info 'exports))))
