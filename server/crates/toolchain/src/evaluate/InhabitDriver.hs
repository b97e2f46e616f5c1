{-# LANGUAGE Haskell2010, CPP, NoImplicitPrelude, PackageImports, Trustworthy #-}
{-# LANGUAGE NoOverloadedLists, NoOverloadedStrings, NoRebindableSyntax, NoStrict #-}

-- | Runs the examples against each candidate of a batch.
--
-- The module under test asks 'chosen' which candidate stands in its hole.
module InhabitDriver (chosen, delay, prints, startsWith, equals, run) where

-- A package's mixins may hide the Prelude of base.
import "base" Control.Exception (SomeException, evaluate, try)
import "base" Control.Monad
import "base" Data.Bool
import "base" Data.Char (isSpace)
import "base" Data.Either (Either, either)
import "base" Data.Eq
import "base" Data.Function
import "base" Data.IORef (IORef, newIORef, readIORef, writeIORef)
import "base" Data.List (and, isPrefixOf, map, (++))
import "base" Data.String (String)
import "base" Foreign hiding (void)
import "base" Foreign.C
import "base" GHC.Base (seq)
import "base" GHC.Conc
import "base" GHC.Enum (toEnum)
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
prints, startsWith :: Show a => a -> [Int] -> Bool
prints value expected = squeeze (show value) == squeeze (map toEnum expected)
startsWith value expected = squeeze (map toEnum expected) `isPrefixOf` squeeze (show value)

equals :: Show a => a -> a -> Bool
equals value expected = show value == show expected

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
