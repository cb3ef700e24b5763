val vector = _prim "vector_of_list" : 'a list -> 'a vector
