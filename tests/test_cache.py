from engine.cache import LRUCache


def test_a_cache_drops_what_was_used_longest_ago():
    cache = LRUCache(6, len)
    for key in ("aa", "bb", "cc", "aa", "dd"):
        cache.get(key, key.upper)
    assert [key for key in ("aa", "bb", "cc", "dd") if key in cache] == ["aa", "cc", "dd"]
    assert cache.get("aa", lambda: "made again") == "AA"
