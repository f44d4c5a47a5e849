using System.Text.Json;

// Messages that keep a view in their base class, and the views of a writer and of what is detached from it.
sealed class Messages(Wire wire, Stream output) : IDisposable
{
    readonly BufferWriter _writer = new(wire);

    public abstract record Event(ReadOnlyMemory<byte> Body);

    public sealed record Received(int Port, ReadOnlyMemory<byte> Body) : Event(Body);

    public sealed record Copied(ReadOnlyMemory<byte> Body) : Event(Body.ToArray());

    public Event KeepsAViewInItsBase()
    {
        using var packet = wire.Acquire(8);
        return new Received(80, packet.Memory); // warning ALG1008
    }

    public Event KeepsACopyInItsBase()
    {
        using var packet = wire.Acquire(8);
        return new Copied(packet.Memory);
    }

    public JsonDocument ParsesBytesInPlace()
    {
        using var packet = wire.Acquire(8);
        return JsonDocument.Parse(packet.Memory); // warning ALG1008
    }

    public JsonDocument ConvertsText()
    {
        using BufferRef<char> text = wire.Acquire<char>(8);
        return JsonDocument.Parse(text.Memory);
    }

    public void ReadsAfterAHelperResets()
    {
        ReadOnlySequence<byte> bytes = _writer.Written;
        Clear();
        output.Write(bytes.FirstSpan); // warning ALG1003
    }

    public void ReadsBeforeAHelperResets()
    {
        output.Write(_writer.Written.FirstSpan);
        Clear();
        output.Write(_writer.Written.FirstSpan);
    }

    public ReadOnlySequence<byte> OutlivesWhatWasDetached()
    {
        using BufferSequence message = _writer.Detach();
        return message.Bytes; // warning ALG1003
    }

    public void Dispose() => _writer.Dispose();

    void Clear() => _writer.Reset();
}
