-- | With examples on, this search uses its whole budget.
module Endless where

-- >>> guess [1, 2] 3
-- 867530912345
guess :: [Int] -> Int -> Int
guess ns n = _
