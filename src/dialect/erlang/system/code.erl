%%% Where modules and applications are. A module is loaded when it is called, and never purged.
-module(code).
-export([which/1, is_loaded/1, load_file/1, lib_dir/0, lib_dir/1, lib_dir/2, priv_dir/1, root_dir/0, get_path/0,
         objfile_extension/0, add_path/1, add_patha/1, add_pathz/1, add_paths/1]).

-doc "Where a module's `.beam` is, or would be once it is compiled; else `non_existing`.".
which(Module) ->
    Beam = atom_to_list(Module) ++ objfile_extension(),
    case '$system':application(Module) of
        {_, Folder} -> filename:join([Folder, "ebin", Beam]);
        false ->
            case code:ensure_loaded(Module) of
                {module, _} -> filename:join('$system':current_folder(), Beam);
                {error, _} -> non_existing
            end
    end.

-doc "`{file, Path}` for any module that can be found, or `false`.".
is_loaded(Module) ->
    case which(Module) of
        non_existing -> false;
        Path -> {file, Path}
    end.

-doc "The same as `ensure_loaded`.".
load_file(Module) -> code:ensure_loaded(Module).

-doc "The folder of OTP's applications.".
lib_dir() -> filename:dirname(lib_dir(stdlib)).

-doc "An application's folder, or `{error, bad_name}`.".
lib_dir(Name) when is_list(Name) -> lib_dir(list_to_atom(Name));
lib_dir(Name) ->
    case '$system':folder(Name) of
        false -> {error, bad_name};
        Folder -> Folder
    end.

-doc "A folder inside that.".
lib_dir(Name, Part) ->
    case lib_dir(Name) of
        {error, _} = Error -> Error;
        Folder -> filename:join(Folder, Part)
    end.

-doc "An application's `priv`.".
priv_dir(Name) -> lib_dir(Name, priv).

-doc "The folder of the installed OTP.".
root_dir() -> filename:dirname(lib_dir()).

-doc "The `ebin` of every application.".
get_path() -> [filename:join(Folder, "ebin") || Folder <- '$system':folders()].

-doc "`\".beam\"`.".
objfile_extension() -> ".beam".

-doc "`true`, and changes nothing: `-I` and `ERL_LIBS` set the path.".
add_path(_Folder) -> true.

-doc "The same.".
add_patha(_Folder) -> true.

-doc "The same.".
add_pathz(_Folder) -> true.

-doc "`ok`, and changes nothing.".
add_paths(_Folders) -> ok.
