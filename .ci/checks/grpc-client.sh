#!/usr/bin/env bash
# A Python client, generated from perix.proto alone, runs jobs over TLS.
set -euo pipefail
source .ci/tools.sh
pip_install grpcio-health-checking grpcio-reflection grpcio-tools mypy numpy pytest \
    types-grpcio types-protobuf
build_perix

stubs=$(mktemp -d)
trap 'rm -rf "$stubs"' EXIT
cp proto/perix.proto "$stubs"
python -m grpc_tools.protoc -I "$stubs" perix.proto \
    --python_out="$stubs" --pyi_out="$stubs" --grpc_python_out="$stubs"

sed -i "1i # mypy: allow-any-generics" "$stubs/perix_pb2.pyi"
MYPYPATH=$stubs mypy --strict --cache-dir target/mypy --follow-imports silent \
    --untyped-calls-exclude perix_pb2_grpc examples/grpc_client/client.py
PYTHONPATH=$stubs timeout 1200 pytest -q -p no:cacheprovider examples/grpc_client
