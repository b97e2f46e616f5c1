-- | An interpreter over a stack of monad transformers.
module Machine where

import Control.Monad
import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State
import qualified Data.Map as Map
import qualified Data.Set as Set
import Data.Text (Text)
import qualified Data.Text as Text

data Term = Number Integer | Variable Text | Lambda Text Term | Apply Term Term | Print Term

data Value = Integer Integer | Closure Scope Text Term

type Scope = Map.Map Text Value

data Fault = Unbound Text | NotAFunction Value

type Machine = ReaderT Scope (StateT [Text] (Except Fault))

freeVariables :: Term -> Set.Set Text
freeVariables (Number _) = Set.empty
freeVariables (Variable name) = Set.singleton name
freeVariables (Lambda name body) = Set.delete name (freeVariables body)
freeVariables (Apply function argument) = freeVariables function <> freeVariables argument
freeVariables (Print term) = freeVariables term

isClosed :: Term -> Bool
isClosed term = Set.null (freeVariables term)

render :: Value -> Text
render (Integer n) = Text.pack (show n)
render (Closure _ name _) = name

emit :: Text -> Machine ()
emit line = modify (line :)

evaluate :: Term -> Machine Value
evaluate (Number n) = pure (Integer n)
evaluate (Variable name) = do
  found <- asks (Map.lookup name)
  case found of
    Just value -> pure value
    Nothing -> throwError (Unbound name)
evaluate (Lambda name body) = do
  scope <- ask
  pure (Closure scope name body)
evaluate (Apply function argument) = do
  callee <- evaluate function
  value <- evaluate argument
  call callee value
evaluate (Print term) = do
  value <- evaluate term
  emit (render value)
  pure value

call :: Value -> Value -> Machine Value
call (Closure scope name body) value = local (const inner) (evaluate body)
  where
    inner = Map.insert name value scope
call other _ = throwError (NotAFunction other)

output :: [Term] -> Either Fault Text
output terms = fmap transcript (runExcept logged)
  where
    program = forM_ terms evaluate
    logged = execStateT (runReaderT program Map.empty) []
    transcript entries = Text.unlines (reverse entries)
