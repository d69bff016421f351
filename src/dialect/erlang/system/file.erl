%%% Reading files. One that is open is its bytes and a position.
-module(file).
-export([read_file/1, consult/1, list_dir/1, list_dir_all/1, read_file_info/1, read_file_info/2, read_link_info/1,
         get_cwd/0, native_name_encoding/0, format_error/1, open/2, read/2, read_line/1, position/2, close/1]).

-doc "`{ok, Bytes}`, or `{error, Reason}`.".
read_file(Name) -> '$system':read(flat(Name)).

-doc "`{ok, Terms}` for a file of terms that each end in a full stop.".
consult(Name) -> '$system':consult(flat(Name)).

-doc "`{ok, Names}`, in order.".
list_dir(Name) -> '$system':list(flat(Name)).

-doc "The same as `list_dir`.".
list_dir_all(Name) -> list_dir(Name).

flat(Name) when is_list(Name) -> [flat(Part) || Part <- Name];
flat(Name) when is_atom(Name) -> atom_to_list(Name);
flat(Name) -> Name.

-doc "A `file_info` with the true size and type. Its times are the start of the virtual clock.".
read_file_info(Name) ->
    Time = {{2025, 1, 1}, {0, 0, 0}},
    case '$system':describe(flat(Name)) of
        {ok, {Type, Size}} -> {ok, {file_info, Size, Type, read, Time, Time, Time, 8#444, 1, 0, 0, 0, 0, 0}};
        Error -> Error
    end.

-doc "The same; the options change nothing.".
read_file_info(Name, _Options) -> read_file_info(Name).

-doc "The same; links are followed.".
read_link_info(Name) -> read_file_info(Name).

-doc "`{ok, Folder}`.".
get_cwd() -> {ok, '$system':current_folder()}.

-doc "`utf8`.".
native_name_encoding() -> utf8.

-doc "A reason in words.".
format_error({Line, file, Message}) -> integer_to_list(Line) ++ ": " ++ Message;
format_error(enoent) -> "no such file or directory";
format_error(eacces) -> "permission denied";
format_error(eisdir) -> "illegal operation on a directory";
format_error(enotdir) -> "not a directory";
format_error(Message) when is_list(Message) -> Message;
format_error(_) -> "unknown POSIX error".

-doc "Opens a file for reading, with or without `binary`.".
open(Name, Modes) ->
    [file:write_file(Name, <<>>) || Mode <- Modes, lists:member(Mode, [write, append, exclusive])],
    case read_file(Name) of
        {ok, Bytes} ->
            File = {file_descriptor, ?MODULE, make_ref()},
            '$system':put(File, {Bytes, 0, lists:member(binary, Modes)}),
            {ok, File};
        Error -> Error
    end.

-doc "`{ok, Data}` with up to this many bytes, or `eof`.".
read(File, Count) -> take(File, fun(Rest) -> min(Count, byte_size(Rest)) end).

-doc "`{ok, Line}` with its line end, or `eof`.".
read_line(File) ->
    take(File, fun(Rest) -> case binary:match(Rest, <<"\n">>) of {At, _} -> At + 1; nomatch -> byte_size(Rest) end end).

take(File, Measure) ->
    case '$system':get(File, closed) of
        closed -> {error, einval};
        {Bytes, At, _} when At >= byte_size(Bytes) -> eof;
        {Bytes, At, IsBinary} ->
            Data = binary:part(Bytes, At, Measure(binary:part(Bytes, At, byte_size(Bytes) - At))),
            '$system':put(File, {Bytes, At + byte_size(Data), IsBinary}),
            {ok, if IsBinary -> Data; true -> binary_to_list(Data) end}
    end.

-doc "Moves in an open file, and gives `{ok, Position}`.".
position(File, Offset) when is_integer(Offset) -> position(File, {bof, Offset});
position(File, From) when is_atom(From) -> position(File, {From, 0});
position(File, {From, Offset}) ->
    {Bytes, At, IsBinary} = '$system':get(File, closed),
    case Offset + maps:get(From, #{bof => 0, cur => At, eof => byte_size(Bytes)}) of
        New when New < 0 -> {error, einval};
        New -> '$system':put(File, {Bytes, New, IsBinary}), {ok, New}
    end.

-doc "Closes an open file.".
close(File) -> '$system':put(File, closed).
