from math import inf

import pytest

from fdsum.polytopes.routes.offers import PolytopeRoutes


@pytest.fixture
def by_route(monkeypatch):
    """Makes every count take the named route, wherever that is on offer. Lists those it took."""
    offers, taken = PolytopeRoutes.offers, []

    def force(name):
        def only(self, method):
            found = offers(self, method)
            if name in found and (route := found[name](inf)):
                taken.append(name)
                return {name: lambda _: route}
            return found

        monkeypatch.setattr(PolytopeRoutes, "offers", only)
        return taken

    return force
