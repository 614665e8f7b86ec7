"""Rebuilds multilingual_graph.onnx: the twelve BERT layers of the multilingual model, without their weights.

    .venv-models/bin/python models/build_multilingual_graph.py

It takes the tokens' vectors and gives the last layer's. readlight/language/download.py makes the weights.
"""

from pathlib import Path

import onnx
from onnx import TensorProto, helper

LAYERS, HEADS, WIDTH, INNER_WIDTH = 12, 12, 384, 1536
EPSILON = 1e-12
RUNTIME = "com.microsoft"


class Graph:
    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.weights: list[TensorProto] = []

    def weight(self, name: str, *shape: int, kind: int = TensorProto.FLOAT) -> str:
        tensor = TensorProto(name=name, data_type=kind, dims=shape, data_location=TensorProto.EXTERNAL)
        tensor.external_data.add(key="location", value="given-at-run-time")
        self.weights.append(tensor)
        return name

    def step(self, operator: str, *inputs: str, **attributes: object) -> str:
        output = f"step{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, inputs, [output], **attributes))
        return output

    def dense(self, name: str, tokens: str, width_in: int = WIDTH, width_out: int = WIDTH) -> str:
        matrix = self.weight(f"{name}.weight", width_in, width_out, kind=TensorProto.INT8)
        scale, bias = self.weight(f"{name}.weight_scale", width_out), self.weight(f"{name}.bias", width_out)
        return self.step("DynamicQuantizeMatMul", tokens, matrix, scale, "", bias, domain=RUNTIME)

    def normalised(self, name: str, tokens: str) -> str:
        scale, bias = (self.weight(f"{name}.LayerNorm.{part}", WIDTH) for part in ("weight", "bias"))
        return self.step("LayerNormalization", tokens, scale, bias, epsilon=EPSILON)

    def layer(self, name: str, tokens: str) -> str:
        parts = [self.dense(f"{name}.attention.self.{part}", tokens) for part in ("query", "key", "value")]
        attended = self.step("MultiHeadAttention", *parts, num_heads=HEADS, domain=RUNTIME)
        attended = self.dense(f"{name}.attention.output.dense", attended)
        tokens = self.normalised(f"{name}.attention.output", self.step("Add", attended, tokens))
        inner = self.step("Gelu", self.dense(f"{name}.intermediate.dense", tokens, WIDTH, INNER_WIDTH), domain=RUNTIME)
        fed = self.dense(f"{name}.output.dense", inner, INNER_WIDTH, WIDTH)
        return self.normalised(f"{name}.output", self.step("Add", fed, tokens))


def build() -> onnx.ModelProto:
    graph = Graph()
    tokens = graph.normalised("embeddings", "tokens")
    for number in range(LAYERS):
        tokens = graph.layer(f"encoder.layer.{number}", tokens)
    ends = [[helper.make_tensor_value_info(end, TensorProto.FLOAT, [1, "length", WIDTH])] for end in ("tokens", tokens)]
    return helper.make_model(
        helper.make_graph(graph.nodes, "multilingual", *ends, graph.weights),
        opset_imports=[helper.make_opsetid("", 17), helper.make_opsetid(RUNTIME, 1)],
        ir_version=8,
    )


if __name__ == "__main__":
    Path(__file__).with_name("multilingual_graph.onnx").write_bytes(build().SerializeToString())
