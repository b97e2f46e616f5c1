-- | Small polymorphic definitions, where the type says most of what there is to know.
module Lists where

import Control.Monad
import Data.Char
import Data.Either
import Data.List
import qualified Data.Map as Map
import Data.Maybe
import Data.Ord
import qualified Data.Set as Set

lastMaybe :: [a] -> Maybe a
lastMaybe xs = listToMaybe (reverse xs)

countErrors :: [Either e a] -> Int
countErrors results = length (lefts results)

hasKey :: Eq k => k -> [(k, v)] -> Bool
hasKey key rows = isJust (lookup key rows)

lookupOr :: Ord k => v -> k -> Map.Map k v -> v
lookupOr fallback key table = Map.findWithDefault fallback key table

distinct :: Ord a => [a] -> [a]
distinct xs = Set.toList (Set.fromList xs)

byScore :: Ord s => (a -> s) -> [a] -> [a]
byScore score xs = sortOn score xs

best :: Ord s => (a -> s) -> [a] -> a
best score xs = maximumBy (comparing score) xs

totalOf :: Num n => (a -> n) -> [a] -> n
totalOf weigh xs = sum (map weigh xs)

noneOf :: (a -> Bool) -> [a] -> Bool
noneOf bad xs = not (any bad xs)

indexBy :: Ord k => (a -> (k, v)) -> [a] -> Map.Map k v
indexBy entry xs = Map.fromList (map entry xs)

keysWhere :: (v -> Bool) -> Map.Map k v -> [k]
keysWhere wanted table = Map.keys (Map.filter wanted table)

successes :: (a -> Either e b) -> [a] -> [b]
successes attempt xs = rights (map attempt xs)

orElse :: e -> Maybe a -> Either e a
orElse problem found = maybe (Left problem) Right found

whenPresent :: Monad m => Maybe a -> (a -> m ()) -> m ()
whenPresent found act = mapM_ act found

concatMapM :: Monad m => (a -> m [b]) -> [a] -> m [b]
concatMapM act xs = concat <$> mapM act xs

runAll :: Monad m => (s -> a -> m s) -> s -> [a] -> m s
runAll step start xs = foldM step start xs

joinWith :: [a] -> (b -> [a]) -> [b] -> [a]
joinWith separator render xs = intercalate separator (map render xs)

window :: Int -> Int -> [a] -> [a]
window start count xs = take count (drop start xs)

shout :: String -> String
shout text = map toUpper text

trimStart :: String -> String
trimStart text = dropWhile isSpace text

countWords :: String -> Int
countWords text = length (words text)

onBoth :: (a -> b) -> (b -> b -> c) -> a -> a -> c
onBoth view combine x y = combine (view x) (view y)
