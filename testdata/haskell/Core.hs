-- Haskell 2010. Below each hole: its type, and fills that GHC accepts (yes) or rejects (no).
module Core where

import Data.List (sortOn)
import qualified Data.Map as Map
import Prelude hiding (lookup)

infixl 1 |>
(|>) :: a -> (a -> b) -> b
x |> f = f x

fixity :: Int -> Bool -> Bool
fixity n ok = 6 * _ == n && ok
-- :: Int
-- yes: n | 1 | length [ok]
-- no: ok | 1.5 | "n"

piped :: a -> (a -> b) -> (b -> c) -> c
piped x f g = _ |> f |> g
-- :: a
-- yes: x
-- no: f x

section :: [Double] -> [Double]
section = map (`_` 2)
-- :: Double -> t0 -> Double
-- yes: (^) | (**) | const
-- no: div

ambiguous :: String -> String
ambiguous s = _
-- :: String
-- yes: show 1 | show (length []) | show (2 ^ 3) | s ++ mempty
-- no: show (read s) | show [] | show mempty | show (length mempty) | show id

chosenByTheFill :: Char -> IO ()
chosenByTheFill c = print _
-- :: t0
-- yes: c | 1 | (c, [1.5])
-- no: Nothing | succ | minBound

superclass :: Integral n => [n] -> Bool
superclass ns = _
-- :: Bool
-- yes: sum ns == 0 | maximum ns < 1
-- no: show ns == "" | sum ns / 2 == 0

decidedByUse :: (a -> b) -> a -> [b]
decidedByUse f x = [go x] where
  go y = _
-- :: b
-- yes: f y | f x
-- no: y

usedAtTwoTypes :: (Int, Bool)
usedAtTwoTypes = (same 1, same True) where
  same y = const y _
-- :: t0
-- yes: y | ()

polymorphicLocal :: (Int, String)
polymorphicLocal = let twice f = f . f in _
-- :: (Int, String)
-- yes: (twice succ 1, twice reverse "")
-- no: (twice show 1, "")

restricted :: (Int, Double)
restricted = let n = 1 in _
-- :: (Int, Double)
-- yes: (n, 2) | (2, n)
-- no: (n, n)

limit = 10

constant :: Int -> Bool
constant n = n < _
-- :: Int
-- yes: limit

unsigned x = _
-- :: t0
-- yes: show x | x + 1

swapped (a, b) = (b, a)

inferred :: (a, b) -> (b, a)
inferred p = _
-- :: (b, a)
-- yes: swapped p
-- no: swapped (swapped p)

data Colour = Red | Green deriving (Eq, Enum)
data Tree a = Leaf | Node (Forest a) a deriving (Eq, Show)
newtype Forest a = Forest [Tree a] deriving (Eq, Show)
newtype Tag a = Tag Int deriving Show

derived :: Tree Colour -> Forest Int -> Tag (a -> a) -> String
derived t f g = _
-- :: String
-- yes: show (t == t) | show f | show g | show (fromEnum Red)
-- no: show t | show (Red < Green)

data Pair a b = Pair { first :: a, second :: b, size :: Int }

update :: Pair a b -> c -> Pair c b
update p c = _
-- :: Pair c b
-- yes: p { first = c } | Pair { first = c, second = second p, size = 0 }
-- no: p { second = c } | p

field :: Pair a b -> Pair a Char
field p = p { second = _ }
-- :: Char

class Container f where
  empty :: f a
  insert :: Ord a => a -> f a -> f a
  single :: Ord a => a -> f a
  single x = _
-- :: f a
-- yes: insert x empty

instance Container [] where
  empty = []
  insert x xs = _
-- :: [a]
-- yes: sortOn id (x : xs)
-- no: sortOn show xs

statements :: Monad m => m a -> (a -> m b) -> m b
statements m k = do
  a <- m
  _
-- :: m t0
-- yes: k a | m | pure ()
-- no: print 1 | a
  k a

comprehension :: Map.Map k v -> (v -> Bool) -> [k]
comprehension m keep = [k | (k, v) <- Map.toList m, _]
-- :: Bool
-- yes: keep v
-- no: Map.member k m

guards :: Maybe Int -> Int
guards m
  | Just n <- m, let k = negate n, k > - _ = k
-- :: Int
-- yes: n + k
  | otherwise = 0

tight :: [Int] -> [Int]
tight xs = map (succ.pred)$[x|x<-_]
-- :: [Int]
