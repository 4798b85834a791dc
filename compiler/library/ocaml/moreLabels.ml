(* A signature here only says which names are visible, and labels do not change those. So the module types
   are the ones without labels. *)

module Hashtbl = struct
  include Hashtbl

  open struct
    module Labelled (Table : sig
      type ('a, 'b) t
      val add : ('a, 'b) t -> 'a -> 'b -> unit
      val replace : ('a, 'b) t -> 'a -> 'b -> unit
    end) = struct
      let add table ~key ~data = Table.add table key data
      let replace table ~key ~data = Table.replace table key data
      let iter ~f table = iter f table
      let filter_map_inplace ~f table = filter_map_inplace f table
      let fold ~f table ~init = fold f table init
    end
  end

  include Labelled (Hashtbl)

  module Make (H : HashedType) = struct
    open struct module Table = Make (H) end
    include Table
    include Labelled (Table)
  end

  module MakeSeeded (H : SeededHashedType) = struct
    open struct module Table = MakeSeeded (H) end
    include Table
    include Labelled (Table)
  end
end

module Map = struct
  module type OrderedType = Map.OrderedType
  module type S = Map.S

  module Make (Ord : OrderedType) = struct
    include Map.Make (Ord)

    let add ~key ~data m = add key data m
    let add_to_list ~key ~data m = add_to_list key data m
    let update ~key ~f m = update key f m
    let merge ~f a b = merge f a b
    let union ~f a b = union f a b
    let find_first ~f m = find_first f m
    let find_first_opt ~f m = find_first_opt f m
    let find_last ~f m = find_last f m
    let find_last_opt ~f m = find_last_opt f m
    let iter ~f m = iter f m
    let fold ~f m ~init = fold f m init
    let map ~f m = map f m
    let mapi ~f m = mapi f m
    let filter ~f m = filter f m
    let filter_map ~f m = filter_map f m
    let partition ~f m = partition f m
    let equal ~cmp a b = equal cmp a b
    let compare ~cmp a b = compare cmp a b
    let for_all ~f m = for_all f m
    let exists ~f m = exists f m
  end
end

module Set = struct
  module type OrderedType = Set.OrderedType
  module type S = Set.S

  module Make (Ord : OrderedType) = struct
    include Set.Make (Ord)

    let find_first ~f set = find_first f set
    let find_first_opt ~f set = find_first_opt f set
    let find_last ~f set = find_last f set
    let find_last_opt ~f set = find_last_opt f set
    let iter ~f set = iter f set
    let fold ~f set ~init = fold f set init
    let map ~f set = map f set
    let filter ~f set = filter f set
    let filter_map ~f set = filter_map f set
    let partition ~f set = partition f set
    let for_all ~f set = for_all f set
    let exists ~f set = exists f set
  end
end
