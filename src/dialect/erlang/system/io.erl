%%% What `io` does beyond printing.
-module(io).
-export([get_line/2, columns/0, columns/1, rows/0, getopts/0, getopts/1, printable_range/0]).

-doc "The next line of an open file. Any other device prints the prompt and gives `eof`.".
get_line({file_descriptor, _, _} = File, _Prompt) ->
    case file:read_line(File) of
        {ok, Line} -> Line;
        Other -> Other
    end;
get_line(Device, Prompt) -> io:get_chars(Device, Prompt, 1).

-doc "`{error, enotsup}`, as for any output that is no terminal.".
columns() -> {error, enotsup}.

-doc "The same.".
columns(_Device) -> columns().

-doc "The same.".
rows() -> columns().

-doc "Lists, in Unicode.".
getopts() -> [{binary, false}, {encoding, unicode}].

-doc "The same.".
getopts(_Device) -> getopts().

-doc "`latin1`.".
printable_range() -> latin1.
