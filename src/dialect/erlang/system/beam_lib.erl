%%% The chunks of a `.beam` file. A module that has only a source answers for the file that it would have.
-module(beam_lib).
-export([chunks/2, chunks/3, all_chunks/1, version/1]).

-doc "`{ok, {Module, Chunks}}`, by a chunk's own name or as `exports`, `attributes`, `abstract_code` and their kin.".
chunks(Beam, Names) -> chunks(Beam, Names, []).

-doc "The same; takes `allow_missing_chunks`.".
chunks(Beam, Names, Options) ->
    Missing = fun(Id) ->
        lists:member(allow_missing_chunks, Options) orelse throw({missing_chunk, Beam, Id}),
        missing_chunk
    end,
    try
        case read(Beam) of
            {compiled, Chunks} -> {ok, {hd(atoms(Chunks)), [{Name, chunk(Name, Chunks, Missing)} || Name <- Names]}};
            {source, Module} -> {ok, {Module, [{Name, from_source(Name, Module, Missing)} || Name <- Names]}}
        end
    catch throw:Reason -> {error, beam_lib, Reason}
    end.

-doc "`{ok, Module, Chunks}` with every chunk as a binary.".
all_chunks(Beam) ->
    try read(Beam) of
        {compiled, Chunks} -> {ok, hd(atoms(Chunks)), Chunks};
        {source, _} -> {error, beam_lib, {file_error, Beam, enoent}}
    catch throw:Reason -> {error, beam_lib, Reason}
    end.

-doc "`{ok, {Module, Versions}}` from the attribute `vsn`.".
version(Beam) ->
    case chunks(Beam, [attributes]) of
        {ok, {Module, [{_, Attributes}]}} -> {ok, {Module, proplists:get_value(vsn, Attributes, [])}};
        Error -> Error
    end.

read(Bytes) when is_binary(Bytes) -> parsed(Bytes, Bytes);
read(Name) when is_atom(Name) -> read(atom_to_list(Name));
read(Name) ->
    Path = filename:rootname(Name, ".beam") ++ ".beam",
    Module = list_to_atom(filename:basename(Path, ".beam")),
    case file:read_file(Path) of
        {ok, Bytes} -> parsed(Bytes, Path);
        {error, Reason} ->
            code:which(Module) =:= Path orelse throw({file_error, Path, Reason}),
            {source, Module}
    end.

parsed(Bytes, Name) ->
    case '$system':chunks(Bytes) of
        {ok, Chunks} -> {compiled, Chunks};
        {error, _} -> throw({not_a_beam_file, Name})
    end.

from_source(exports, Module, _) -> lists:sort(Module:module_info(exports));
from_source(attributes, Module, _) -> merged(Module:module_info(attributes));
from_source(abstract_code, _, _) -> no_abstract_code;
from_source(compile_info, _, _) -> [];
from_source(Other, _, Missing) -> Missing(Other).

chunk(atoms, Chunks, _) -> lists:enumerate(atoms(Chunks));
chunk(exports, Chunks, _) -> functions("ExpT", Chunks);
chunk(locals, Chunks, _) -> functions("LocT", Chunks);
chunk(imports, Chunks, _) ->
    Atoms = list_to_tuple(atoms(Chunks)),
    lists:sort([{element(M, Atoms), element(F, Atoms), Arity} || {M, F, Arity} <- rows("ImpT", Chunks)]);
chunk(attributes, Chunks, Missing) -> decoded("Attr", Chunks, Missing, fun merged/1);
chunk(compile_info, Chunks, Missing) -> decoded("CInf", Chunks, Missing, fun(Info) -> Info end);
chunk(debug_info, Chunks, _) -> decoded("Dbgi", Chunks, fun(_) -> no_debug_info end, fun(Info) -> Info end);
chunk(abstract_code, Chunks, Missing) ->
    case chunk(debug_info, Chunks, Missing) of
        {debug_info_v1, erl_abstract_code, {Forms, _}} when is_list(Forms) -> {raw_abstract_v1, Forms};
        _ -> no_abstract_code
    end;
chunk(Id, Chunks, Missing) ->
    case lists:keyfind(Id, 1, Chunks) of
        {_, Bytes} -> Bytes;
        false -> Missing(Id)
    end.

decoded(Id, Chunks, Missing, Finish) ->
    case lists:keyfind(Id, 1, Chunks) of
        {_, <<_, _/binary>> = Bytes} -> Finish(binary_to_term(Bytes));
        _ -> Missing(Id)
    end.

merged(Attributes) ->
    [{Key, lists:append([Value || {Same, Value} <- Attributes, Same =:= Key])}
     || Key <- lists:usort([Key || {Key, _} <- Attributes])].

rows(Id, Chunks) -> [{A, B, C} || {Same, <<_:32, Rows/binary>>} <- Chunks, Same =:= Id, <<A:32, B:32, C:32>> <= Rows].

functions(Id, Chunks) ->
    Atoms = list_to_tuple(atoms(Chunks)),
    lists:sort([{element(Name, Atoms), Arity} || {Name, Arity, _} <- rows(Id, Chunks)]).

%% From OTP 28 a negative count says that the lengths are in the compact form of an instruction's operands.
atoms(Chunks) ->
    case lists:keyfind("AtU8", 1, Chunks) of
        {_, <<Count:32/signed, Names/binary>>} -> names(abs(Count), Count < 0, Names);
        _ -> throw({missing_chunk, "Atom"})
    end.

names(0, _, _) -> [];
names(Count, IsCompact, Bytes) ->
    {Size, After} = name_size(IsCompact, Bytes),
    <<Name:Size/binary, Rest/binary>> = After,
    [binary_to_atom(Name) | names(Count - 1, IsCompact, Rest)].

name_size(false, <<Size, Rest/binary>>) -> {Size, Rest};
name_size(true, <<Size:4, 0:4, Rest/binary>>) -> {Size, Rest};
name_size(true, <<High:3, 8:5, Low, Rest/binary>>) -> {High * 256 + Low, Rest}.
