;;; A gen_server through its whole life.
(defmodule server (export all))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun init
  (('refuse) #(stop no-thanks))
  (('ignore) 'ignore)
  (('warm) #(ok 0 #(continue warm-up)))
  ((n) (tuple 'ok n)))

(defun handle_continue (_ n) (tuple 'noreply (+ n 100)))

(defun handle_call
  (('get _ n) (tuple 'reply n n))
  (('thrown _ n) (throw (tuple 'reply 'caught n)))
  (('later from n) (spawn (lambda () (gen_server:reply from 'eventually))) (tuple 'noreply n))
  (('slow _ n) (timer:sleep 100) (tuple 'reply 'late n))
  (('nap _ n) (tuple 'reply 'ok n 10))
  (('quit _ n) (tuple 'stop 'normal 'bye n))
  (('crash _ _) (exit 'crashed))
  (('nonsense _ _) 'what))

(defun handle_cast (((tuple 'add k) n) (tuple 'noreply (+ n k))))

(defun handle_info
  (('timeout n) (tuple 'noreply (- n)))
  (('double n) (tuple 'noreply (* n 2))))

(defun terminate (reason n) (io:format "terminate ~p ~p~n" (list reason n)))

(defun start (argument) (element 1 (gen_server:start #(local counter) (MODULE) argument ())))

(defun main ()
  (logger:remove_handler 'default)
  (each (start 1)
        (element 1 (element 2 (gen_server:start #(local counter) (MODULE) 2 ())))
        (gen_server:cast 'counter #(add 4))
        (! 'counter 'double)
        (gen_server:call 'counter 'get)
        (gen_server:call 'counter 'thrown)
        (gen_server:call 'counter 'later)
        (gen_server:call 'counter 'slow 10)
        (sys:get_state 'counter)
        (receive (stray stray) (after 0 'no-late-reply))
        (progn (gen_server:call 'counter 'nap) (timer:sleep 60) (gen_server:call 'counter 'get))
        (sys:replace_state 'counter #'abs/1)
        (gen_server:stop 'counter)
        (gen_server:call 'counter 'get)
        (gen_server:cast 'counter 'lost)
        (gen_server:stop 'counter)
        (gen_server:start (MODULE) 'refuse ())
        (gen_server:start (MODULE) 'ignore ())
        (start 'warm)
        (gen_server:call 'counter 'crash)
        (start 3)
        (gen_server:call 'counter 'nonsense)
        (element 1 (gen_server:start_link #(global shared) (MODULE) 7 ()))
        (gen_server:call #(global shared) 'quit)))
