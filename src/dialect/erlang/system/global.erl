%%% Names for a whole cluster. There is one node, so they are local names, spelt so that the two do not clash.
-module(global).
-export([register_name/2, unregister_name/1, whereis_name/1, send/2]).

-doc "`yes`, or `no` if the name is taken. A process cannot have a local name too.".
register_name(Name, Pid) ->
    try register(local(Name), Pid) of
        true -> yes
    catch
        error:badarg -> no
    end.

-doc "Frees a name.".
unregister_name(Name) ->
    whereis_name(Name) =:= undefined orelse unregister(local(Name)),
    ok.

-doc "The process of a name, or `undefined`.".
whereis_name(Name) -> whereis(local(Name)).

-doc "Sends to the process of a name, and gives it.".
send(Name, Message) ->
    case whereis_name(Name) of
        undefined -> exit({badarg, {Name, Message}});
        Pid -> Pid ! Message, Pid
    end.

local(Name) -> list_to_atom(lists:flatten(io_lib:format("global ~w", [Name]))).
