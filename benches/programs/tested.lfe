(defmodule tested)
(include-lib "eunit/include/eunit.hrl")
(defun acronym (phrase)
  (string:uppercase (lc ((<- (cons initial _) (string:lexemes phrase " -_"))) initial)))

(defun case_COUNT_test ()
  (assertEqual "PNGC" (acronym "Portable network-graphics _caseCOUNT")))
