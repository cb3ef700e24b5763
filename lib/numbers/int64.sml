structure Int64 = BoundedInt (
  structure Wide = IntInf
  type int = int64
  val precision = 64
  val least : intinf = ~0x8000000000000000
  val greatest : intinf = 0x7FFFFFFFFFFFFFFF)

structure FixedInt = Int64
