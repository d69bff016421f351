(defmodule invoice-tests)

(include-lib "eunit/include/eunit.hrl")

(defun whole_prices_test ()
  (assertEqual 600 (invoice:net '(#(2 "3")))))

(defun tax_test ()
  (assertEqual 1190 (invoice:gross '(#(1 "10.00")))))

(defun short_price_test ()
  (assertEqual 250 (invoice:net '(#(1 "2.5")))))
