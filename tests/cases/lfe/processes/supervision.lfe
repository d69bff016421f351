;;; Supervisors restart their children.
(defmodule supervision (export all))

(defmacro each forms
  `(progn ,@(lc ((<- form forms))
              `(io:format "~p~n" (list (try (progn ,form) (catch ((tuple class reason _) (tuple 'raised class reason)))))))))

(defun init
  (((tuple strategy children)) (tuple 'ok (tuple (map 'strategy strategy 'intensity 2 'period 60) children))))

(defun worker (name)
  (proc_lib:start_link (MODULE) 'work (list name)))

(defun work (name)
  (register name (self))
  (io:format "start ~p~n" (list name))
  (proc_lib:init_ack (tuple 'ok (self)))
  (receive (reason (exit reason))))

(defun spec (name restart) (map 'id name 'start (tuple (MODULE) 'worker (list name)) 'restart restart))

(defun start (strategy children)
  (element 1 (supervisor:start_link #(local top) (MODULE) (tuple strategy children))))

(defun children ()
  (lc ((<- (tuple id pid type _) (supervisor:which_children 'top))) (tuple id (is_pid pid) type)))

(defun fell (name reason) (! name reason) (timer:sleep 40) (if (is_pid (whereis 'top)) (children) 'gone))

(defun main ()
  (logger:remove_handler 'default)
  (process_flag 'trap_exit 'true)
  (each (start 'one_for_one (list (spec 'a 'permanent) (spec 'b 'transient) (spec 'c 'temporary)))
        (fell 'a 'normal) (fell 'b 'normal) (fell 'c 'boom)
        (supervisor:count_children 'top)
        (element 1 (supervisor:restart_child 'top 'b))
        (supervisor:delete_child 'top 'b)
        (supervisor:terminate_child 'top 'b)
        (supervisor:start_child 'top (spec 'b 'permanent))
        (supervisor:delete_child 'top 'b)
        (supervisor:terminate_child 'top 'b)
        (fell 'a 'boom) (fell 'a 'boom)
        (receive ((tuple 'EXIT _ reason) reason))
        (lc ((<- strategy '(one_for_all rest_for_one)))
          (progn (start strategy (lc ((<- name '(x y z))) (spec name 'permanent)))
                 (prog1 (fell 'y 'boom) (gen_server:stop 'top))))
        (start 'simple_one_for_one (list (map 'id 'any 'start (tuple (MODULE) 'worker ()))))
        (element 1 (supervisor:start_child 'top '(p)))
        (fell 'p 'boom)
        (supervisor:terminate_child 'top (whereis 'p))
        (supervisor:count_children 'top)))
