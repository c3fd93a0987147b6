"""Somewhere for a zip to be written while it is being sent."""

import io


class Outlet(io.BytesIO):
    """Refuses to seek, which makes ZipFile write each byte once and in order."""

    def tell(self) -> int:
        raise OSError

    def drain(self) -> bytes:
        data = self.getvalue()
        super().__init__()
        return data
