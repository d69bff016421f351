;;; Accounts as processes, with a lock, a registry of subscribers and a state machine.
(defmodule bank (export (main 0) (locked 1)))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defrecord account (balance 0) (watchers ()))

(defmacro ask (to request)
  `(let ((ref (make_ref)))
     (! ,to (tuple (self) ref ,request))
     (receive ((tuple r reply) (when (=:= r ref)) reply) (after 1000 'no-reply))))

(defun account (state)
  (receive
    (`#(,from ,ref #(change ,amount)) (when (>= (+ (account-balance state) amount) 0))
     (let ((new (+ (account-balance state) amount)))
       (lc ((<- pid (account-watchers state))) (! pid `#(now ,new)))
       (! from `#(,ref #(ok ,new)))
       (account (set-account-balance state new))))
    (`#(,from ,ref watch) (! from `#(,ref ok)) (account (set-account-watchers state (list from))))))

(defun locked (code)
  (receive
    ((tuple from ref key) (when (=:= key code)) (! from (tuple ref 'open)) (open code))
    ((tuple from ref _) (! from (tuple ref 'locked)) (locked code))))

(defun open (code)
  (receive ((tuple from ref _) (! from (tuple ref 'open)) (open code))
    (after 30 (bank:locked code))))

(defun main ()
  (let ((bank (spawn (lambda () (account (make-account)))))
        (door (spawn 'bank 'locked '(1234))))
    (each (progn (spawn (lambda () (ask bank #(change -70)))) (timer:sleep 10) (ask bank 'watch))
          (ask bank #(change 50)) (ask bank #(change 50))
          (lc ((<- _ '(1 2 3))) (receive (`#(now ,n) n)))
          (let ((clerks (lc ((<- n (lists:seq 1 20))) (spawn_monitor (lambda () (ask bank `#(change ,n)))))))
            (lc ((<- (tuple _ ref) clerks)) (receive ((tuple 'DOWN r _ _ _) (when (=:= r ref)) 'ok)))
            (ask bank #(change 0)))
          (list (ask door 1) (ask door 1234) (ask door 1) (timer:sleep 100) (ask door 1)))))
