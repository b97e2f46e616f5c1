-- | A lending library: records, maps and actions, as in an application.
module Library where

import Control.Monad (forM_, when)
import Data.IORef
import Data.List (isInfixOf, sortOn)
import qualified Data.Map as Map
import Data.Maybe (fromMaybe, isNothing, mapMaybe)
import System.Exit (exitFailure)
import System.IO (hPutStrLn, stderr)
import Text.Read (readMaybe)

newtype BookId = BookId Int deriving (Eq, Ord, Show)

newtype Member = Member {memberName :: String} deriving (Eq, Ord)

data Book = Book {bookTitle :: String, bookYear :: Int, borrower :: Maybe Member}

data Shelf = Shelf {books :: Map.Map BookId Book, loanLimit :: Int}

data Refusal = NoSuchBook BookId | AlreadyLent Member | OverLimit Int

data Command = Lend BookId Member | Return BookId | Search String

findBook :: BookId -> Shelf -> Either Refusal Book
findBook bookId shelf = case Map.lookup bookId (books shelf) of
  Nothing -> Left (NoSuchBook bookId)
  Just book -> Right book

isAvailable :: Book -> Bool
isAvailable book = isNothing (borrower book)

allBooks :: Shelf -> [Book]
allBooks shelf = Map.elems (books shelf)

loansOf :: Member -> Shelf -> Int
loansOf member shelf = length (filter (== member) borrowers)
  where
    borrowers = mapMaybe borrower (allBooks shelf)

store :: BookId -> Book -> Shelf -> Shelf
store bookId book shelf = shelf {books = Map.insert bookId book (books shelf)}

lend :: BookId -> Member -> Shelf -> Either Refusal Shelf
lend bookId member shelf = do
  book <- findBook bookId shelf
  forM_ (borrower book) (Left . AlreadyLent)
  let loans = loansOf member shelf
  when (loans >= loanLimit shelf) (Left (OverLimit loans))
  let lent = book {borrower = Just member}
  pure (store bookId lent shelf)

giveBack :: BookId -> Shelf -> Either Refusal Shelf
giveBack bookId shelf = do
  book <- findBook bookId shelf
  let returned = book {borrower = Nothing}
  pure (store bookId returned shelf)

search :: String -> Shelf -> [Book]
search phrase shelf = sortOn bookYear matches
  where
    matches = filter matching (allBooks shelf)
    matching book = phrase `isInfixOf` bookTitle book

explain :: Refusal -> String
explain (NoSuchBook bookId) = "there is no " ++ show bookId
explain (AlreadyLent member) = "it is with " ++ memberName member
explain (OverLimit loans) = unwords [show loans, "books are out"]

parseCommand :: String -> Maybe Command
parseCommand line = case words line of
  ["lend", number, name] -> do
    bookId <- parseId number
    Just (Lend bookId (Member name))
  ["return", number] -> Return <$> parseId number
  "search" : rest -> Just (Search (unwords rest))
  _ -> Nothing
  where
    parseId text = BookId <$> readMaybe text

complain :: String -> IO ()
complain message = hPutStrLn stderr message

perform :: IORef Shelf -> Command -> IO ()
perform state command = do
  shelf <- readIORef state
  let commit outcome = either (complain . explain) (writeIORef state) outcome
  case command of
    Lend bookId member -> commit (lend bookId member shelf)
    Return bookId -> commit (giveBack bookId shelf)
    Search phrase -> mapM_ (putStrLn . bookTitle) (search phrase shelf)

serve :: Maybe Int -> IO ()
serve limit = do
  let shelf = Shelf Map.empty (fromMaybe 3 limit)
  state <- newIORef shelf
  input <- getContents
  let commands = mapMaybe parseCommand (lines input)
  when (null commands) exitFailure
  mapM_ (perform state) commands
