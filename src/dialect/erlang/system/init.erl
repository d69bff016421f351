%%% The arguments that the system was started with: there are none.
-module(init).
-export([get_argument/1, get_arguments/0, get_plain_arguments/0]).

-doc "`error`, since no flag is given.".
get_argument(_Flag) -> error.

-doc "`[]`.".
get_arguments() -> [].

-doc "`[]`.".
get_plain_arguments() -> [].
