<?xml version="1.0" encoding="utf-8"?>
<!-- What ApiCompat reports although it breaks no program. Empty this list at each release. -->
<Suppressions>
  <!-- The constraint was widened from IMemoryOwner<byte> to its base IDisposable, so every type that met it still does. -->
  <Suppression>
    <DiagnosticId>CP0021</DiagnosticId>
    <Target>M:AllocGen.BufferChannelExtensions.ReleaseAll``1(System.Threading.Channels.ChannelReader{``0})``0:!:System.IDisposable</Target>
  </Suppression>
  <Suppression>
    <DiagnosticId>CP0021</DiagnosticId>
    <Target>M:AllocGen.BufferChannelExtensions.SendAsync``1(System.Threading.Channels.ChannelWriter{``0},``0,System.Threading.CancellationToken)``0:!:System.IDisposable</Target>
  </Suppression>
</Suppressions>
