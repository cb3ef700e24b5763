use "support/check.sml";

(* Words agree with whole numbers modulo a power of two. *)
functor Check (W : WORD) =
struct
  val modulus = IntInf.pow (2, W.wordSize)
  val half = modulus div 2
  val samples = [0, 1, 3, half - 1, half, modulus - 1]
  fun signed n = if n >= half then n - modulus else n

  fun binary (onWords, onNumbers) (a, b) =
    W.toLargeInt (onWords (W.fromLargeInt a, W.fromLargeInt b)) gives onNumbers (a, b) mod modulus

  fun pair (a, b) =
    (app (fn operation => binary operation (a, b))
       ([(W.+, op +), (W.-, op -), (W.*, op * ), (W.andb, IntInf.andb), (W.orb, IntInf.orb),
         (W.xorb, IntInf.xorb), (W.min, IntInf.min), (W.max, IntInf.max)]
        @ (if b = 0 then [] else [(W.div, op div), (W.mod, op mod)]));
     W.compare (W.fromLargeInt a, W.fromLargeInt b) gives IntInf.compare (a, b))

  fun shifts (n, w) count =
    map (fn shift => W.toLargeInt (shift (w, count))) [W.<<, W.>>, W.~>>]
    gives [IntInf.<< (n, count) mod modulus, IntInf.~>> (n, count),
           IntInf.~>> (signed n, count) mod modulus]

  fun single n =
    let val w = W.fromLargeInt n
    in
      (W.toLargeIntX w, W.fromLargeInt (n - 3 * modulus)) gives (signed n, w);
      (W.toLargeInt (W.notb w), W.toLargeInt (W.~ w)) gives (modulus - 1 - n, ~n mod modulus);
      (LargeWord.toLargeInt (W.toLarge w), LargeWord.toLargeIntX (W.toLargeX w))
        gives (n, signed n);
      W.fromLarge (W.toLargeX w) gives w;
      (W.toString w, W.fromString (W.toString w)) gives (IntInf.fmt StringCvt.HEX n, SOME w);
      app (shifts (n, w) o Word.fromInt) [0, 1, W.wordSize - 1, W.wordSize, 200];
      app (fn other => pair (n, other)) samples
    end

  val () = (
    app single samples;
    W.toIntX (W.fromInt ~2) gives ~2;
    W.<< (W.fromInt 1, Word.fromInt ~1) gives W.fromInt 0;
    (fn () => W.div (W.fromInt 1, W.fromInt 0)) raises Div;
    (fn () => W.mod (W.fromInt 1, W.fromInt 0)) raises Div;
    (fn () => scanned (W.scan StringCvt.DEC) (IntInf.toString modulus)) raises Overflow)
end;

structure A = Check (Word) and B = Check (Word8) and C = Check (Word32) and D = Check (Word64);

(fn () => Word.toInt 0wx4000000000000000) raises Overflow;
(fn () => Word64.toIntX 0wx4000000000000000) raises Overflow;
(fn () => Word64.toInt 0wxFFFFFFFFFFFFFFFF) raises Overflow;
(0w200 + 0w100 : Word8.word) gives 0w44;
map (scanned (Word.scan StringCvt.HEX)) [" 0wx1f", "0X1F", "0w1", "0wx", "~1"]
  gives [SOME (0w31, ""), SOME (0w31, ""), SOME (0w0, "w1"), SOME (0w0, "wx"), NONE];
map Word.fromString ["0wX1F", "0Wx1F", "0x1f"] gives [SOME 0w31, SOME 0w0, SOME 0w31];
map (scanned (Word.scan StringCvt.DEC)) ["0w12a", "0W12"]
  gives [SOME (0w12, "a"), SOME (0w0, "W12")];

val bytes = Word8Array.tabulate (9, fn i => Word8.fromInt (0xF0 + i));
(PackWord32Big.subArr (bytes, 1), PackWord16Little.subArr (bytes, 0)) gives (0wxF4F5F6F7, 0wxF1F0);
PackWord32Little.subVecX (Word8Array.vector bytes, 0) gives 0wxFFFFFFFFF3F2F1F0;
PackWord16Big.update (bytes, 0, 0wx123456);
PackWord64Big.subArrX (bytes, 0) gives 0wx3456F2F3F4F5F6F7;
(fn () => PackWord32Big.update (bytes, 2, 0w0)) raises Subscript;
(fn () => PackWord32Big.subArr (bytes, maxInt)) raises Subscript;
Byte.bytesToString (PackRealBig.toBytes ~2.5) gives "\192\004\000\000\000\000\000\000";
PackRealLittle.fromBytes (PackRealLittle.toBytes 0.1) reads 0.1;
