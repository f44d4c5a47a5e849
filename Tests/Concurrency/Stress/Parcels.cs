namespace AllocGen.Tests;

/// <summary>Slots through which threads pass buffers to whichever comes next.</summary>
internal sealed class Parcels : IDisposable
{
    public const int Slots = 4;

    private readonly Parcel?[] _slots = new Parcel?[Slots];

    /// <summary>Leaves a filled buffer, or a share that races its release, and verifies and releases the one that was there.</summary>
    public void Swap(Pattern pattern, [Consumes] BufferRef buffer)
    {
        bool shared = pattern.Round % 3 == 0;
        var parcel = new Parcel(pattern, shared ? buffer.Share(0, buffer.Length) : buffer.Move());
        Parcel? found = Interlocked.Exchange(ref _slots[pattern.Round % Slots], parcel);
        if (shared) parcel.Open(buffer);
        found?.Open(found.Buffer);
    }

    public void Dispose()
    {
        foreach (Parcel? parcel in _slots) parcel?.Open(parcel.Buffer);
    }

    private sealed record Parcel(Pattern Pattern, BufferRef Buffer)
    {
        public void Open([Consumes] BufferRef reference)
        {
            if (Pattern.Round % 2 == 0)
            {
                using ReadMap map = reference.MapRead();
                Pattern.Verify(map.Span);
            }

            Pattern.Verify(reference.Span);
            reference.Release();
        }
    }
}
