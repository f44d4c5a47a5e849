[SamplePool(Count = 16, Size = 512, Header = typeof(MediaHeader))]
public sealed partial class Pages;

[BufferManager]
public sealed partial class Wire;

[Arena]
public sealed partial class Nodes;

public sealed record Letter(Packet Body, int Number);

public interface ISink
{
    void Take([Consumes] Packet packet);

    bool Offer([ConsumesWhen(true)] Packet packet);

    ValueTask<bool> OfferAsync([ConsumesWhen(true)] Packet packet);

    void Show(BufferRef buffer);
}
