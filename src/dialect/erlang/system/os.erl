%%% What the operating system is said to be, which is the same everywhere.
-module(os).
-export([type/0, env/0, getenv/0, getpid/0, find_executable/1, perf_counter/0]).

-doc "`{unix, linux}`.".
type() -> {unix, linux}.

-doc "`[]`: a program's environment has no variables.".
env() -> [].

-doc "The same.".
getenv() -> [].

-doc "`\"1\"`.".
getpid() -> "1".

-doc "`false`, since no program can be run.".
find_executable(_Name) -> false.

-doc "The virtual time since the run began.".
perf_counter() -> erlang:monotonic_time().
