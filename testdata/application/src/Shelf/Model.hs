{-# LANGUAGE NoImplicitPrelude, TemplateHaskell #-}
module Shelf.Model where

import Control.Lens (makeLenses)
import Data.Aeson
import Database.Persist.Sql (ConnectionPool)
import RIO

data Book = Book {_title :: Text, _copies :: Int} deriving (Generic)

makeLenses ''Book

instance ToJSON Book

instance FromJSON Book

data App = App {appLog :: LogFunc, appPool :: ConnectionPool, appBooks :: TVar [Book]}

instance HasLogFunc App where
  logFuncL = lens appLog (\app new -> app {appLog = new})
