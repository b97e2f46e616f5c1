"""Products with sparse matrices. PyTorch's own gradients for these sort their indices each time."""

from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import embedding_bag

from batches import Links


def times(links: Links, values: Tensor, dense: Tensor) -> Tensor:
    return embedding_bag(
        links.columns, dense, links.row_starts, mode="sum", per_sample_weights=values
    )


def transposed_times(links: Links, values: Tensor, dense: Tensor) -> Tensor:
    rows, values = (it.index_select(0, links.by_column) for it in (links.rows, values))
    return embedding_bag(rows, dense, links.column_starts, mode="sum", per_sample_weights=values)


class Product(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, links: Links, values: Tensor, dense: Tensor) -> Tensor:
        context.links, context.values = links, values
        return times(links, values, dense.detach())

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[None, None, Tensor]:
        gradient = gradients[0].contiguous()
        return None, None, transposed_times(context.links, context.values, gradient)


class Matches(torch.autograd.Function):
    # So many pairs are gathered at a time, which stay in the processor's cache.
    CHUNK = 1024

    @staticmethod
    def forward(context: Any, links: Links, left: Tensor, right: Tensor) -> Tensor:
        context.links = links
        context.save_for_backward(left, right)
        chunks = zip(links.rows.split(Matches.CHUNK), links.columns.split(Matches.CHUNK))
        return torch.cat(
            [left.index_select(0, i).mul_(right.index_select(0, j)).sum(1) for i, j in chunks]
        )

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[None, Tensor, Tensor]:
        left, right = (it.detach() for it in context.saved_tensors)
        links, gradient = context.links, gradients[0].contiguous()
        return None, times(links, gradient, right), transposed_times(links, gradient, left)


def product(links: Links, values: Tensor, dense: Tensor) -> Tensor:
    """The sparse matrix that has `values` at `links`, times `dense`."""
    result: Tensor = Product.apply(links, values, dense)  # type: ignore[no-untyped-call]
    return result


def matches(links: Links, left: Tensor, right: Tensor) -> Tensor:
    """For each link, the dot product of its row of `left` and its column's row of `right`."""
    left, right = left.contiguous(), right.contiguous()
    result: Tensor = Matches.apply(links, left, right)  # type: ignore[no-untyped-call]
    return result
