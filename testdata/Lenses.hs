-- | A hole with all of lens in scope.
module Lenses where

import Control.Lens

data Person = Person String Int

age :: Lens' Person Int
age f (Person name years) = Person name <$> f years

withAge :: Int -> Person -> Person
withAge years person = _
