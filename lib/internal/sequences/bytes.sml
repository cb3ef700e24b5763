structure Bytes = ByteStorage (type elem = word8 type vector = word8vector type array = word8array)
