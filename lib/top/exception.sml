val exnName = _prim "exception_name" : exn -> string

fun exnMessage (Fail message) = "Fail: " ^ message
  | exnMessage other = show other
