{-# LANGUAGE AllowAmbiguousTypes, ConstraintKinds, GADTs, InstanceSigs, KindSignatures #-}
{-# LANGUAGE QuantifiedConstraints, RankNTypes, ScopedTypeVariables, TypeApplications #-}
{-# LANGUAGE TypeOperators #-}
module Polymorphism where

import Control.Monad.ST
import Data.Functor.Const
import Data.Functor.Identity
import Data.STRef
import Data.Typeable

rankTwo :: (forall x. [x] -> [x]) -> [a] -> [b] -> ([a], [b])
rankTwo f as bs = _
-- :: ([a], [b])
-- yes: (f as, f bs)
-- no: (f bs, f as)

argument :: ([Int], String)
argument = rankTwo _ [1] "a"
-- :: [x] -> [x]
-- yes: reverse | \xs -> take 1 xs
-- no: map succ

escape :: Int
escape = _
-- :: Int
-- yes: runST (newSTRef 1 >>= readSTRef) | runST $ pure 1
-- no: const 1 (runST (newSTRef 1)) | id runST (pure 1)

type Lens s a = forall f. Functor f => (a -> f a) -> s -> f s

view :: Lens s a -> s -> a
view l s = _
-- :: a
-- yes: getConst (l Const s)
-- no: runIdentity (l Identity s)

firstOf :: Lens (a, b) a
firstOf f (a, b) = _
-- :: f (a, b)
-- yes: fmap (\x -> (x, b)) (f a)
-- no: pure (a, b)

scoped :: forall a. Show a => a -> String
scoped x = go x where
  go :: a -> String
  go y = _
-- :: String
-- yes: show [x, y]

unscoped :: a -> [a]
unscoped x = go x where
  go :: a -> [a]
  go y = _
-- :: [a]
-- yes: [y]
-- no: [x]

applied :: String
applied = show @Double _
-- :: Double

patternSignature :: [a] -> [a]
patternSignature (xs :: [b]) = (_ :: [b])
-- :: [a]
-- yes: xs

data Some r = forall a. Show a => Some a (a -> r)

existential :: Some r -> Some r -> (r, String)
existential (Some x k) (Some y j) = _
-- :: (r, String)
-- yes: (k x, show y)
-- no: (k y, "")

outlives :: Some r -> ()
outlives s = const () (case s of Some x k -> _)
-- :: t0
-- yes: k x
-- no: x

data Term :: * -> * where
  Number :: Int -> Term Int
  Both :: Term a -> Term b -> Term (a, b)
  Same :: Eq a => Term a -> Term a -> Term Bool

eval :: Term t -> t
eval (Number n) = _
-- :: Int
-- yes: n
eval (Both l r) = _
-- :: (a, b)
-- yes: (eval l, eval r)
-- no: (eval r, eval l)
eval (Same l r) = _
-- :: Bool
-- yes: eval l == eval r
-- no: eval l < eval r

convert :: a :~: b -> a -> b
convert proof x = _
-- :: b
-- yes: case proof of { Refl -> x }
-- no: x

equal :: a ~ [b] => a -> Int
equal xs = _
-- :: Int
-- yes: length xs

type Printable a = (Show a, Ord a)

synonym :: Printable a => [a] -> String
synonym xs = _
-- :: String
-- yes: show (maximum xs)

quantified :: (forall x. Show x => Show (f x)) => f Int -> f (a -> a) -> String
quantified n g = _
-- :: String
-- yes: show n
-- no: show g

typeable :: Typeable a => a -> b -> TypeRep
typeable a b = _
-- :: TypeRep
-- yes: typeOf [Just a]
-- no: typeOf b

newtype Box a = Box a

instance Functor Box where
  fmap :: forall x y. (x -> y) -> Box x -> Box y
  fmap f (Box x) = Box (_ :: y)
-- :: y
-- yes: f x
