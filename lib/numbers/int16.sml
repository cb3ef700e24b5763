structure Int16 = BoundedInt (
  structure Wide = Int
  type int = int16
  val precision = 16
  val least = ~0x8000
  val greatest = 0x7FFF)
