{-# LANGUAGE BangPatterns, BlockArguments, CPP, ImportQualifiedPost, LambdaCase, MultiWayIf #-}
{-# LANGUAGE NamedFieldPuns, NumericUnderscores, OverloadedStrings, ParallelListComp #-}
{-# LANGUAGE PatternSynonyms, RecordWildCards, RecursiveDo, TupleSections, UnicodeSyntax #-}
{-# LANGUAGE ViewPatterns #-}
module Syntax where

import Control.Monad (forM_, when)
import Data.Sequence (Seq, pattern (:<|))
import Data.Text (Text)
import Data.Text qualified as Text

data Config p = Config { host :: Text, port :: p }
newtype Format a = Format { (>>-) :: a -> Text }

wildcards :: Config p -> p
wildcards Config {..} = _
-- :: p
-- yes: port
-- no: host

construction :: Config Bool
construction = let host = "h"; port = _ in Config {..}
-- :: Bool

pun :: Config p -> Format p -> Text
pun Config {port} format = _
-- :: Text
-- yes: format >>- port | host (Config "h" ())

strings :: Text -> Int
strings t = _
-- :: Int
-- yes: Text.length (t <> "a") | length (words "a b")
-- no: length "a"

view :: [a] -> Int
view (reverse -> !x : _) = length [x, _]
-- :: a
view _ = 1_000

pattern Head :: a -> [a]
pattern Head x <- x : _

pattern Twice :: Eq a => a -> (a, a)
pattern Twice x <- (\(a, b) -> [a | a == b] -> [x]) where
  Twice x = _
-- :: (a, a)
-- yes: (x, x)

pattern Origin y = ('o', y)

synonyms :: [a] -> Seq b -> (Char, c) -> ([a], (Char, b), c)
synonyms (Head a) (b :<| _) (Origin c) = _
-- :: ([a], (Char, b), c)
-- yes: ([a], Origin b, c)
-- no: (Head a, Origin b, c)

lambdaCase ∷ Either a b → Maybe b
lambdaCase = \case
  Left _ → Nothing
  Right b → _
-- :: Maybe b

multiWay :: Int -> Char
multiWay n = if | n > 0 -> 'p'
                | _ -> '\''
-- :: Bool

blocks :: [Int] -> IO ()
blocks ns = forM_ ns \n -> when (even n) do
  _
-- :: IO ()
-- yes: print n

sections :: [a] -> [(a, Char)]
sections = map (, _)
-- :: Char

parallel :: [a] -> [b] -> [(a, b)]
parallel as bs = [_ | a <- as | b <- bs]
-- :: (a, b)
-- yes: (a, b)

recursive :: IO [Int]
recursive = mdo
  xs <- pure (1 : _)
-- :: [Int]
-- yes: ys
  let ys = map succ xs
  pure ys

#define FAST
conditional :: Int
#if defined(FAST) && MIN_VERSION_base(4,0,0) && __GLASGOW_HASKELL__ >= 800
conditional = _
-- :: Int
#else
conditional = _ _
#endif
