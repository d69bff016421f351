;;; A command of Erlang's shell that examples often use.
(defmodule c
  (export (flush 0)))

(defun flush ()
  "Prints each message in the mailbox, and drops it."
  (receive
    (message (io:format "Shell got ~p~n" (list message)) (flush))
    (after 0 'ok)))
