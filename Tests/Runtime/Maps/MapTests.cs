using AllocGen.Tests.Support;

namespace AllocGen.Tests.Maps;

public sealed class MapTests
{
    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_map_fixes_the_window_as_it_was(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        buffer.Resize(4, 10);
        using WriteMap outer = buffer.MapReadWrite();
        nint address = outer.Address;
        buffer.Resize(2, 3);
        using ReadMap inner = buffer.MapRead();
        Assert.Equal((10, 3, address, address + 2), (outer.Length, inner.Length, outer.Address, inner.Address));
        Assert.Equal(Bytes.Counting(4, 10), outer.Memory.ToArray());
        outer.Span[2] = 99;
        Assert.Equal([99, 7, 8], inner.Span.ToArray());
        Assert.Equal([99, 7, 8], inner.Memory.ToArray());
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void The_outermost_mode_decides_what_is_admitted_until_all_maps_close(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        foreach (MapMode outermost in AnyMap.Modes)
        {
            AnyMap outer = AnyMap.Open(buffer, outermost);
            AssertAdmitsOnly(buffer, outermost);
            AnyMap inner = AnyMap.Open(buffer, outermost == MapMode.ReadWrite ? MapMode.Read : outermost);
            outer.Unmap();
            AssertAdmitsOnly(buffer, outermost);
            inner.Unmap();
            AssertAdmitsOnly(buffer, MapMode.ReadWrite);
        }
    }

    [Theory, MemberData(nameof(Origin.Addressable), MemberType = typeof(Origin))]
    public void Direct_access_obeys_open_maps(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        foreach (MapMode open in AnyMap.Modes)
        {
            using AnyMap map = AnyMap.Open(buffer, open);
            (MapMode Needs, Func<int> Access)[] accesses =
            [
                (MapMode.Read, () => buffer.Span.Length), (MapMode.Read, () => buffer.Memory.Length),
                (MapMode.ReadWrite, () => buffer.WritableSpan.Length), (MapMode.ReadWrite, () => buffer.WritableMemory.Length),
            ];
            foreach ((MapMode needs, Func<int> access) in accesses)
            {
                if (open.HasFlag(needs)) Assert.Equal(64, access());
                else Misuse.Fails(BufferError.MapConflict, access, "Unmap");
            }
        }
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_closed_map_is_stale_and_leaves_the_others_alone(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        foreach (MapMode mode in AnyMap.Modes)
        {
            AnyMap first = AnyMap.Open(buffer, mode), second = AnyMap.Open(buffer, mode);
            first.Unmap();
            second.Dispose();
            using AnyMap third = AnyMap.Open(buffer, mode), fourth = AnyMap.Open(buffer, mode);
            first.AssertStale();
            second.AssertStale();
            Assert.Equal(Bytes.Counting(0, 64), third.ToArray());
            Assert.Equal(Bytes.Counting(0, 64), fourth.ToArray());
        }
    }

    [Fact]
    public void A_default_map_is_stale()
    {
        new AnyMap(default(ReadMap)).AssertStale();
        new AnyMap(default(WriteMap)).AssertStale();
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_mapped_reference_cannot_end(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        Action<BufferRef>[] endings = [b => b.Release(), b => b.Move().Release(), b => b.MakeWritable().Release()];
        foreach (MapMode mode in AnyMap.Modes)
        {
            using AnyMap map = AnyMap.Open(buffer, mode);
            using BufferRef other = mode == MapMode.Read ? buffer.AddRef() : default;
            Assert.All(endings, end => Misuse.Fails(BufferError.Mapped, () => end(buffer), "BufferRef", "Unmap"));
            Assert.Equal((true, 1), (buffer.IsAlive, origin.Outstanding));
        }
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void Another_references_map_does_not_hold_this_one(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef buffer = origin.Acquire();
        using BufferRef other = buffer.AddRef();
        using ReadMap map = other.MapRead();
        buffer.Move().MakeWritable().Release();
        Assert.Equal(1, other.ReferenceCount);
        AssertAdmitsOnly(other, MapMode.Read);
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void Dispose_ends_a_mapped_reference_which_counts_until_its_last_unmap(OriginKind kind)
    {
        using var origin = new Origin(kind);
        BufferRef buffer = origin.Acquire();
        BufferRef other = buffer.AddRef();
        AnyMap first = AnyMap.Open(buffer, MapMode.Read), second = AnyMap.Open(buffer, MapMode.Read);
        buffer.Dispose();
        buffer.Dispose();
        first.Unmap();
        Assert.Equal((false, 2, false), (buffer.IsAlive, other.ReferenceCount, other.IsWritable));
        other.Release();
        Assert.Equal(1, origin.Outstanding);
        Assert.Equal(Bytes.Counting(0, 64), second.ToArray());
        second.Unmap();
        Assert.Equal(0, origin.Outstanding);
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void A_buffer_gains_no_reference_under_a_write_map(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire();
        buffer.SetLength(0);
        Func<BufferRef, BufferRef>[] gains = [b => b.AddRef(), b => b.Share(0, 0), b => b.Concat(b)];
        foreach (MapMode mode in new[] { MapMode.Write, MapMode.ReadWrite, MapMode.Write })
        {
            using (AnyMap.Open(buffer, mode))
            {
                Assert.All(gains, gain => Misuse.Fails(BufferError.Mapped, () => gain(buffer).Release(), "Unmap"));
                Assert.Equal(1, buffer.ReferenceCount);
            }

            Assert.All(gains, gain => gain(buffer).Release());
        }
    }

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void Copying_reads_so_a_write_only_map_refuses_it(OriginKind kind)
    {
        using var origin = new Origin(kind);
        using BufferRef buffer = origin.Acquire(), other = origin.Acquire();
        using (AnyMap.Open(buffer, MapMode.Write))
        {
            Misuse.Fails(BufferError.MapConflict, () => buffer.Copy().Release());
            Misuse.Fails(BufferError.MapConflict, () => other.Concat(buffer).Release());
            Assert.Equal(2, origin.Outstanding);
        }

        using WriteMap map = buffer.MapReadWrite();
        map.Span[0] = 42;
        using BufferRef copy = buffer.Copy(0, 2);
        Assert.Equal([42, 1], Bytes.Of(copy));
    }

    private static void AssertAdmitsOnly(BufferRef buffer, MapMode admitted)
    {
        foreach (MapMode mode in AnyMap.Modes)
        {
            using (AnyMap? map = AnyMap.TryOpen(buffer, mode)) Assert.Equal(admitted.HasFlag(mode), map is not null);
            if (admitted.HasFlag(mode)) AnyMap.Open(buffer, mode).Unmap();
            else Misuse.Fails(BufferError.MapConflict, () => AnyMap.Open(buffer, mode), "BufferRef", mode.ToString());
        }
    }
}
