structure Chars = ByteStorage (type elem = char type vector = string type array = chararray)
