-- | Holes to try Inhabit on: @inhabit fill testdata/Demo.hs@.
module Demo where

import qualified Data.Map as Map
import Data.Maybe

firstJust :: a -> [Maybe a] -> a
firstJust fallback options = _

score :: String -> Map.Map String Int -> Maybe Int
score player scores = _

parseAll :: (String -> Either e a) -> String -> Either e [a]
parseAll parse input = _

data Tree a = Leaf | Node (Tree a) a (Tree a)

instance Functor Tree where
  fmap = _
