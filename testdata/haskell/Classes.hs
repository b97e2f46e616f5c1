{-# LANGUAGE DataKinds, DefaultSignatures, DeriveAnyClass, DeriveTraversable, DerivingVia #-}
{-# LANGUAGE FlexibleContexts, FlexibleInstances, FunctionalDependencies #-}
{-# LANGUAGE GeneralizedNewtypeDeriving, StandaloneDeriving, TypeFamilies, TypeOperators #-}
module Classes where

import Control.Monad.Reader
import Control.Monad.State
import Data.Monoid
import Data.Proxy
import GHC.TypeLits

newtype App a = App (ReaderT Char (StateT Int IO) a)
  deriving newtype (Functor, Applicative, Monad, MonadIO, MonadReader Char, MonadState Int)

dependency :: App ()
dependency = do
  n <- get
  c <- ask
  liftIO (print (const () (n, c, _ `asTypeOf` n)))
-- :: Int
-- no: c

transformer :: App Bool
transformer = _
-- :: App Bool
-- yes: gets even | asks (\c -> c == 'a') | liftIO (pure True)
-- no: get | mzero

given :: MonadState [a] m => m Int
given = _
-- :: m Int
-- yes: gets length | fmap length get
-- no: liftIO (pure 1)

class Named a where
  name :: a -> String
  default name :: Show a => a -> String
  name x = _
-- :: String
-- yes: show x

data Unit = Unit deriving stock Show deriving anyclass Named
newtype Score = Score Int deriving (Semigroup, Monoid) via (Sum Int)
data Wrap f a = Wrap (f a) [a] deriving (Functor, Foldable)
deriving instance (Show (f a), Show a) => Show (Wrap f a)

strategies :: Wrap Maybe Int -> Wrap Endo Int -> Score -> (String, Score)
strategies m e s = _
-- :: (String, Score)
-- yes: (name Unit, s <> mempty) | (show (fmap succ m), s) | (show (sum m), s)
-- no: (show e, s) | (show (sum e), s) | (show s, s)

instance {-# OVERLAPPABLE #-} Named [a] where name = const "list"
instance Named [Char] where name = id

overlap :: [a] -> [Int] -> String
overlap as ns = _
-- :: String
-- yes: name ns | name "a"
-- no: name as

class Collection c where
  type Element c
  data Cursor c
  add :: Element c -> c -> c

instance Collection [a] where
  type Element [a] = a
  data Cursor [a] = Cursor { before :: [a], offset :: Int }
  add x xs = _
-- :: [a]
-- yes: x : xs

stuck :: Collection c => Element c -> c -> c
stuck e c = add _ c
-- :: Element c
-- yes: e
-- no: c

rewritten :: (Collection c, Element c ~ Int) => c -> c
rewritten c = _
-- :: c
-- yes: add 1 c
-- no: add 'a' c

dataFamily :: Cursor [a] -> [a]
dataFamily Cursor { before = xs } = _
-- :: [a]
-- yes: xs

type family If (c :: Bool) a b where
  If 'True a b = a
  If c a b = b

closed :: Proxy c -> If 'False Int Char -> If c Int Char -> Char
closed _ known open = _
-- :: Char
-- yes: known
-- no: open

literal :: Proxy (1 + 2) -> Proxy n -> Integer
literal three n = _
-- :: Integer
-- yes: natVal three
-- no: natVal n
