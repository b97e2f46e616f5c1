{-# LANGUAGE NoImplicitPrelude #-}
module Shelf.Api where

import Control.Lens ((-~))
import Data.Aeson (Value, toJSON)
import Database.Persist.Sql (SqlPersistT, runSqlPool)
import RIO hiding (Handler)
import Servant
import Shelf.Model

type Api = "books" :> Get '[JSON] [Book] :<|> "lend" :> ReqBody '[JSON] Book :> Post '[JSON] Value

server :: ServerT Api (RIO App)
server = books :<|> lend

books :: RIO App [Book]
books = asks appBooks >>= readTVarIO

lend :: Book -> RIO App Value
lend book = pure (toJSON (book & copies -~ 1))

inDatabase :: SqlPersistT IO a -> RIO App a
inDatabase query = do
  pool <- asks appPool
  liftIO _
