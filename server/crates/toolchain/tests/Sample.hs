{-# LANGUAGE DataKinds, DefaultSignatures, FlexibleContexts, FunctionalDependencies, GADTs,
             ImplicitParams, MagicHash, PatternSynonyms, PolyKinds, RankNTypes, TypeFamilies,
             TypeOperators, UndecidableInstances, ConstraintKinds, FlexibleInstances #-}
-- | One of each kind of declaration, for the reader of GHC's interface dumps.
module Sample (module Sample, Maybe (Just), Sum (getSum), toList) where

import Data.Foldable (toList)
import Data.Monoid (Sum (..))
import Data.Proxy
import GHC.Exts (Int#)
import GHC.Stack

newtype Id = Id Int

data Record a
  = Record { _size :: {-# UNPACK #-} !Id, (%%) :: a, poly :: forall b. b -> b }
  | a :+ !Int
  | forall e. Show e => Hidden { hidden :: e }
infixr 5 :+

data Term a where
  Number :: Int -> Term Int
  Pair :: Show b => { left :: Term a, right :: Term b } -> Term (a, b)

type family Element a where
  Element [a] = a
  Element a = ()

data family Store a
newtype instance Store Bool = Flag { flag :: Bool }

class Monad m => Source s m | m -> s where
  type Token m
  next :: Show b => s -> b -> m (Token m)

instance {-# OVERLAPPABLE #-} (a ~ Int) => Source [a] ((->) [a]) where
  type Token ((->) [a]) = a
  next _ _ = length

instance Show (a -> b) where
  show _ = "function"

type Both a = (Eq a, Show a)
type a + b = Either a b

pattern Zero :: (Eq a, Num a) => a
pattern Zero = 0

pattern Shown :: () => Show e => e -> Record a
pattern Shown e <- Hidden e

größe :: (HasCallStack, ?width :: Int) => Proxy '[ 'Just "a b"] -> Proxy [] -> a + b
größe = undefined

unboxed :: Int# -> Int
unboxed _ = 0
