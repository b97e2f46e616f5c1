{-# LANGUAGE Haskell2010, CPP, NoImplicitPrelude, PackageImports, Trustworthy #-}
{-# LANGUAGE NoOverloadedLists, NoOverloadedStrings, NoRebindableSyntax, NoStrict #-}

-- | Runs the examples against each candidate of a batch.
--
-- The module under test asks 'chosen' which candidate stands in its hole.
module InhabitDriver (chosen, delay, prints, throws, equals, holds, (==>), accept, run) where

-- A package's mixins may hide the Prelude of base.
import "base" Control.Exception (SomeException, evaluate, try)
import "base" Control.Monad
import "base" Data.Bool
import "base" Data.Char (Char, isSpace)
import "base" Data.Either (Either (..), either)
import "base" Data.Eq
import "base" Data.Function
import "base" Data.IORef (IORef, newIORef, readIORef, writeIORef)
import "base" Data.List (all, and, any, map, null, tails, take, zip, (++))
import "base" Data.Maybe (Maybe (..))
import "base" Data.String (String)
import "base" Foreign hiding (void)
import "base" Foreign.C
import "base" GHC.Base (seq)
import "base" GHC.Conc
import "base" GHC.Enum (toEnum)
import "base" GHC.Float (Double)
import "base" GHC.Num
import "base" GHC.Real (divMod, fromIntegral)
import "base" System.IO (IO, hFlush, putStrLn, stdout)
import "base" System.IO.Unsafe (unsafePerformIO)
import "base" System.Mem (disableAllocationLimit, enableAllocationLimit, setAllocationCounter)
import "base" Text.Show (Show, show)

current :: IORef Int
current = unsafePerformIO (newIORef 0)
{-# NOINLINE current #-}

chosen :: () -> Int
chosen unit = unsafePerformIO (unit `seq` readIORef current)
{-# NOINLINE chosen #-}

-- | Makes a function choose its candidate at each call, so that no constant remembers one.
delay :: (() -> a -> b) -> a -> b
delay choose x = choose () x

-- | Comparing is lazy, so an endless result fails at its first difference.
prints :: Show a => a -> [Int] -> Bool
prints value expected = squeeze (map toEnum expected) `matches` squeeze (show value)

-- | Only the start of the message counts, since a call stack may follow it.
throws :: Show a => a -> [Int] -> Bool
throws value expected = unsafePerformIO (fmap (either isExpected (const False)) (try printed))
  where
    printed = evaluate (all (`seq` True) (show value))
    isExpected :: SomeException -> Bool
    isExpected thrown = (squeeze (map toEnum expected) ++ "...") `matches` squeeze (show thrown)

-- | In the first text, three dots stand for anything.
matches :: String -> String -> Bool
matches ('.' : '.' : '.' : rest) text = null rest || any (matches rest) (tails text)
matches (wanted : rest) (c : text) = wanted == c && matches rest text
matches rest text = null rest && null text

equals :: Show a => a -> a -> Bool
equals value expected = show value == show expected

-- | A property is tried on small values, so it needs no testing library.
class Property p where
  holds :: p -> Bool

instance Property Bool where
  holds = id

instance (Show a, Small a, Property p) => Property (a -> p) where
  holds property = all (holds . property) small

infixr 0 ==>
(==>) :: Bool -> Bool -> Bool
premise ==> conclusion = not premise || conclusion

class Small a where
  small :: [a]

instance Small () where small = [()]
instance Small Bool where small = [False, True]
instance Small Char where small = "ab A1"
instance Small Int where small = [0, 3, 1, -2, 8, 2]
instance Small Integer where small = map fromIntegral (small :: [Int])
instance Small Double where small = [0, 3, 0.5, -2, 8]
instance Small a => Small (Maybe a) where small = Nothing : map Just small
instance (Small a, Small b) => Small (Either a b) where small = map Left small ++ map Right small
instance (Small a, Small b) => Small (a, b) where small = zip small small ++ liftM2 (,) (take 2 small) small
instance Small a => Small [a] where small = small : take 2 small : (small ++ small) : take 5 (map (: []) small) ++ [[]]

-- | Drops the space outside string and character literals.
squeeze :: String -> String
squeeze ('\'' : c : '\'' : rest) = c : squeeze rest
squeeze ('"' : rest) = '"' : quoted rest
  where
    quoted ('\\' : c : more) = '\\' : c : quoted more
    quoted ('"' : more) = '"' : squeeze more
    quoted (c : more) = c : quoted more
    quoted [] = []
squeeze (c : rest) = [c | not (isSpace c)] ++ squeeze rest
squeeze [] = []

-- | Has GHCi compile examples, and runs nothing.
accept :: (() -> [Bool]) -> IO ()
accept _ = return ()

-- | Prints a verdict for each candidate from @first@ to @final@, unless one ends its process.
run :: Int -> Int -> Bool -> Int -> Int64 -> (() -> [Bool]) -> IO ()
run first final alone micros bytes examples = do
  say "started"
  if alone then mapM_ (isolated . judge) [first .. final] else isolated (mapM_ judge [first .. final])
  say "done"
  where
    judge candidate = do
      writeIORef current candidate
      limitTime micros
      setAllocationCounter bytes
      outcome <- try (enableAllocationLimit >> evaluate (and (examples ())))
      disableAllocationLimit
      let passed = either (const False :: SomeException -> Bool) id outcome
      say (show candidate ++ (if passed then " passes" else " fails"))
    say message = putStrLn ("\ninhabit-verdict " ++ message) >> hFlush stdout

-- | A loop that never allocates can only be stopped by ending its process, so it gets its own.
isolated :: IO () -> IO ()

-- | Ends this process once it has used so many more microseconds of processor time.
-- The clock is only a last resort, since a busy machine must not fail a right candidate.
limitTime :: Int -> IO ()

#if defined(mingw32_HOST_OS)
isolated = id
limitTime _ = return ()
#else
isolated action = do
  entry <- newStablePtr (endWhenBlocked >> (try action :: IO (Either SomeException ())) >> exit 0)
  child <- forkProcess entry
  freeStablePtr entry
  throwErrnoIfMinus1Retry_ "waitpid" (waitpid child nullPtr 0)

-- | Ends this process once the calling thread has been blocked for half a second, as it is when
-- a value needs itself. That uses no processor time.
endWhenBlocked :: IO ()
endWhenBlocked = myThreadId >>= \thread -> void (forkIO (watch thread 0))
  where
    watch :: ThreadId -> Int -> IO ()
    watch _ 10 = exit 0
    watch thread times = do
      threadDelay 50000
      status <- threadStatus thread
      watch thread (case status of { ThreadBlocked _ -> times + 1; _ -> 0 })

limitTime micros = start profiling micros >> start realTime (100 * micros)
  where
    start kind time =
      let (seconds, rest) = fromIntegral time `divMod` 1000000
       in withArray [0, 0, seconds, rest] $ \timer -> setitimer kind timer nullPtr
    realTime = 0
    profiling = 2

foreign import ccall "forkProcess" forkProcess :: StablePtr (IO ()) -> IO CInt
foreign import ccall "waitpid" waitpid :: CInt -> Ptr CInt -> CInt -> IO CInt
foreign import ccall unsafe "setitimer" setitimer :: CInt -> Ptr CLong -> Ptr CLong -> IO ()
foreign import ccall unsafe "_exit" exit :: CInt -> IO ()
#endif
