__version__ = "0.2.0"


def source_hash() -> str:
    """Tells apart two installs whose code differs, even under one version number."""
    import hashlib
    from pathlib import Path

    package, digest = Path(__file__).parent, hashlib.sha256()
    for path in sorted([*package.rglob("*.py"), *package.glob("law/*.yaml")]):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
