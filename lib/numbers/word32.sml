structure Word32 = NarrowWord (type word = word32 val wordSize = 32 val mask = 0wxFFFFFFFF)
